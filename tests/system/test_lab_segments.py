"""A link with more than two ends, in a real lab."""
from harness.lab import Lab

LAB = """
routers = ( "p1", "p2", "p3" );
hosts = ( "h1", "h2" );
links = ( { name = "lan"; ends = ["h1", "p1", "p2", "p3"]; }, ["p3", "h2"] );
"""


def test_a_segment_joins_all_its_ends_and_each_is_cut_alone(tmp_path):
    with Lab(tmp_path) as lab:
        lab.up(LAB)
        assert lab.pings("h1", "h2") and lab.pings("p2", "h2")
        lab.run("cut", "p2", "lan")
        assert [lab.port(name, "lan")["state"] for name in ("p1", "p2", "p3")] == [
            "up", "down", "up"]
        assert ["p2", "lan", "10.0.1.2/24", "-", "cut"] in [
            line.split() for line in lab.run("status").stdout.splitlines()]
        assert '"p2" -- "lan" [label="", style=dashed' in lab.run("map", "--dot").stdout
        assert lab.pings("h1", "h2") and not lab.pings("h1", "10.0.1.2", wait=0.3)
        lab.run("mend", "p2", "lan")
        assert lab.pings("p2", "h2")
