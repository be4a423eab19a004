"""Labs whose routers run OSPF, and their maps."""
import re
import signal
from xml.etree import ElementTree

from harness.lab import Lab
from harness.paths import ROOT, shared
from harness.waiting import wait_until

LOADED = """
defaults = { ospf = { hello-interval = 1; network = "point-to-point"; }; rsvp = {}; };
link-defaults = { bandwidth = "10M"; };
routers = ( { name = "p1"; labels = ( { in = 16; via = "p2.2"; bandwidth = "6M"; } ); }, "p2" );
hosts = ( "h1" );
links = ( ["p1", "p2"], ["p1", "p2"], ["h1", "p1"] );
"""


def test_up_returns_with_the_election_over_and_every_equal_path_in(tmp_path):
    with Lab(tmp_path) as lab:
        lab.run("up", ROOT / "examples/ospf.lab")
        route, = lab.show("p1", "routes", "10.0.4.0/24")
        assert (route["origin"], route["next-hops"]) == ("ospf", ["10.0.2.2", "10.0.3.2"])
        assert sorted(row["state"] for row in lab.show("p2", "ospf", "neighbors")) == [
            "2-way", "full", "full", "full"]
        assert lab.pings("h1", "h2")
        assert "TE database" not in lab.run("map", "--dot").stdout


def test_the_map_shows_reservations_and_traffic(tmp_path):
    with Lab(tmp_path) as lab:
        lab.up(LOADED)
        wait_until(lambda: any(row["reserved"] for row in lab.show("p2", "te", "links")),
                   "the reservation")
        ping = lab.spawn("exec", "h1", "ping", "-i0.01", "-s1208", "-w20", "p1")
        ping.stdout.readline()
        drawing = lab.run("map", "--dot").stdout
        ping.send_signal(signal.SIGINT)
        ping.communicate()
    assert re.search(r'to p2: \S+ / 0 / 10M\\lto p1: \S+ / 0 / 10M.*"#2e9e5b;0.5:#2e9e5b"', drawing)
    assert re.search(r'to p2.2: \S+ / 6M / 10M\\lto p1.2: \S+ / 0 / 10M.*"#f0a202;0.5:#2e9e5b"',
                     drawing)
    rates = re.search(r"to p1: ([\d.]+)([kM])\\lto h1: ([\d.]+)([kM])", drawing).groups()
    for number, unit in rates[:2], rates[2:]:  # ping sends at most 1 Mbit/s
        assert 1e5 < float(number) * {"k": 1e3, "M": 1e6}[unit] < 1.2e6


def test_geant_converges_as_real_daemons(tmp_path):
    with Lab(tmp_path, release=True) as lab:
        lab.run("up", shared("topologies/geant.gml"))
        names = [line.split()[0] for line in lab.run("status").stdout.splitlines()
                 if line.split()[1:2] == ["router"]]
        assert len(names) == 22
        for name in names:
            prefixes = {row["prefix"] for row in lab.show(name, "routes")}
            assert prefixes >= {f"10.255.0.{number}/32" for number in range(1, 23)}
            assert prefixes >= {f"10.0.{number}.0/24" for number in range(1, 37)}
            assert len(lab.show(name, "te", "links")) == 72
            assert lab.pings(names[0], name)
        texts = ElementTree.fromstring(lab.run("map").stdout).itertext()
        assert sum(text.endswith(" / 0 / 10G") for text in texts) == 72


def test_the_subnet_of_a_port_that_is_down_is_reached_another_way(tmp_path):
    def device():
        return lab.output("p1", "ip", "route", "get", "10.0.2.3").split(" dev ")[1].split()[0]

    with Lab(tmp_path) as lab:
        lab.up("""
            defaults = { ospf = { hello-interval = 1; }; };
            routers = ( "p1", "p2", "p3" );
            links = ( ["p1", "p2"], { name = "lan"; ends = ["p1", "p2", "p3"]; } );
            """)
        direct = device()
        lab.run("cut", "p1", "lan")
        wait_until(lambda: lab.pings("p1", "10.0.2.3", wait=1), "the way round")
        assert device() != direct
        lab.run("mend", "p1", "lan")
        wait_until(lambda: device() == direct and lab.pings("p1", "10.0.2.3", wait=1),
                   "the direct way")
