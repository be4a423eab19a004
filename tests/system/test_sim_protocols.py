"""lsr-sim with protocols running: its links, its captures, and real topologies."""
import json
import subprocess

import pytest

from harness.paths import ROOT, shared
from harness.sim import run_sim, simulate

EXAMPLE = ROOT / "examples/ospf.lab"
PAIR = """
defaults = { ospf = { hello-interval = 1; network = "point-to-point"; bfd = true; }; };
routers = ( "p1", "p2" ); hosts = ( "h1" ); links = ( ["p1", "p2"], ["h1", "p1"] );
"""


def fields(pcap, *names, only="ip"):
    words = [word for name in names for word in ("-e", name)]
    lines = subprocess.run(["tshark", "-r", pcap, "-o", "ip.check_checksum:TRUE", "-Y", only,
                            "-T", "fields", *words], capture_output=True, text=True, check=True)
    return [tuple(line.split("\t")) for line in lines.stdout.splitlines()]


def test_the_example_elects_and_walks_every_equal_path():
    report = simulate(EXAMPLE)
    assert sorted(row["role"] for row in report.show("p2", "ospf neighbors")
                  if row["port"] == "lan") == ["backup", "dr", "dr-other"]
    over = {name: ["h1", "p1", name, "p4", "h2"] for name in ("p2", "p3")}
    assert report.paths("h1 h2", at=30) == [over["p2"], over["p3"]]
    assert report.walk("h1 h2", at=32)["outcome"] == "black-hole"
    assert report.paths("h1 h2", at=40) == [over["p3"]]
    assert report["converged"] and 41 < report["converged-at"] < 50


def test_ospf_replaces_static_routes_and_is_passive_towards_hosts():
    report = simulate(PAIR, "end ctl * show routes\nend ctl p1 show ospf ports")
    assert {row["prefix"]: row["origin"] for row in report.show("p2", "routes")
            if "via" in row} == {"10.0.2.0/24": "ospf", "10.255.0.1/32": "ospf"}
    assert {row["port"]: row["state"] for row in report.show("p1", "ospf ports")} == {
        "h1": "passive", "p2": "point-to-point"}


@pytest.mark.parametrize("fault, noticed", [
    ("cut p1 p2", True), ("stop p2", True), ("silence p1 p2", False), ("kill p2", False)])
def test_a_silent_fault_takes_a_timer_to_notice(fault, noticed):
    report = simulate(PAIR, f"10 {fault}\n10.5 ctl p1 show routes origin ospf\n"
                      "end ctl p1 show routes origin ospf", warnings=True)
    assert (report.show("p1", "routes origin ospf", at=10.5) == []) == noticed
    assert report.show("p1", "routes origin ospf") == []


def test_one_seed_gives_one_run_byte_for_byte(tmp_path):
    def run(seed):
        done = run_sim(EXAMPLE, "--seed", seed, "--log", "--loss=10%", "--jitter=50ms",
                       "--duplicate=5%", "--cuts=5", "-w", tmp_path / "run.pcap")
        return done.stdout, done.stderr, (tmp_path / "run.pcap").read_bytes()

    first = run(1)
    assert run(1) == first
    assert all(other != same for other, same in zip(run(2), first))


def test_tshark_decodes_every_packet_of_the_capture(tmp_path):
    pcap = tmp_path / "run.pcap"
    packets = simulate(PAIR, pcap=pcap, duration="10s")["packets"]
    frames = fields(pcap, "frame.protocols", "ip.checksum.status", "_ws.malformed", "ip.ttl",
                    "eth.dst", "ip.dst")
    ospf = [frame[1:] for frame in frames if frame[0].endswith("ip:ospf")]
    bfd = [frame[1:] for frame in frames if frame[0].endswith("ip:udp:bfd")]
    assert (len(ospf), len(bfd)) == (packets["ospf"]["sent"], packets["bfd"]["sent"])
    assert set(ospf) == {("1", "", "1", "01:00:5e:00:00:05", "224.0.0.5")}
    assert set(bfd) == {("1", "", "255", f"02:00:00:00:01:0{end}", f"10.0.1.{end}")
                        for end in (1, 2)}


def test_loss_and_duplication_come_at_the_rates_asked_for():
    ospf = simulate(PAIR.replace("bfd = true", "dead-interval = 100"), loss="20%", duplicate=0.1,
                    duration="2000s", warnings=True)["packets"]["ospf"]
    assert ospf["lost"] / ospf["sent"] == pytest.approx(0.2, abs=0.03)
    assert ospf["duplicated"] / (ospf["sent"] - ospf["lost"]) == pytest.approx(0.1, abs=0.03)
    assert ospf["delivered"] == pytest.approx(ospf["sent"] - ospf["lost"] + ospf["duplicated"],
                                              abs=4)


@pytest.mark.parametrize("options", [{"delay": "1s"}, {"jitter": "2s"}])
def test_slow_links_put_off_convergence(options):
    lab = PAIR.replace("bfd = true", "dead-interval = 100")
    assert simulate(lab)["converged-at"] < 3 < simulate(lab, **options)["converged-at"]


def test_warnings_are_reported_with_their_router():
    report = simulate(PAIR, "0 ctl p2 set ospf hello-interval 2", status=1, warnings=True)
    assert {warning["node"] for warning in report["warnings"]} == {"p1", "p2"}
    assert report["warning-count"] == len(report["warnings"]) and report["check"]["black-holes"]


def test_a_network_that_never_goes_quiet_fails_the_run():
    report = simulate(PAIR, loss="50%", status=1, warnings=True)
    assert not report["converged"] and "still busy" in report.stderr


@pytest.mark.parametrize("name, routers, links", [("geant", 22, 36), ("Kdl", 754, 899)])
def test_a_real_topology_converges(name, routers, links):
    done = run_sim(shared(f"topologies/{name}.gml"), "-j", release=routers > 100)
    report = json.loads(done.stdout)
    assert (report["routers"], report["links"], report["warnings"]) == (routers, links, [])
    assert report["converged"] and report["check"]["delivered"] == routers * (routers - 1)
