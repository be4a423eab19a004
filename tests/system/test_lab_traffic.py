"""What users do with a lab that is up."""
import re
import signal
import socket
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from scapy.contrib.mpls import MPLS
from scapy.utils import rdpcap

from harness.lab import Lab

LAB = """
hosts = ( "h1", { name = "h2"; aliases = ["www"]; }, "h3", "h4" );
routers = (
  { name = "p1"; routes = ( { prefix = "h2"; out = [100, 101]; via = "p2"; } );
    vlans = ( { port = "h3"; vid = 10; to = "p2.2"; } ); },
  { name = "p2"; labels = ( { in = 100; }, { in = 101; } );
    vlans = ( { port = "p1.2"; vid = 10; to = "h4"; } ); },
  "node"
);
links = (
  ["h1", "p1"], ["p1", "p2"], { ends = ["p2", "node"]; type = "af_packet"; }, ["node", "h2"],
  { ends = ["p1", "p2"]; subnet = "none"; },
  { ends = ["h3", "p1"]; subnet = "none"; }, { ends = ["h4", "p2"]; subnet = "none"; }
);
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("lab")) as running:
        running.up(LAB)
        yield running


def listening(capture):
    """Returns a tcpdump once it has begun to listen."""
    assert any("listening on" in line for line in capture.stderr)
    return capture


def test_up_returns_with_every_next_hop_resolved_and_the_first_ping_works(lab):
    assert {row["address"]: row["mac"] for row in lab.show("p1", "neighbors")} == {
        "10.0.1.2": "02:00:00:00:01:01", "10.0.2.2": "02:00:00:00:02:02"}
    assert lab.pings("h1", "h2")


@pytest.mark.parametrize("node, target", [("h2", "p1"), ("p1", "node"), ("h1", "www")])
def test_routers_and_aliases_are_reachable(lab, node, target):
    assert lab.pings(node, target)


def test_a_full_size_packet_fits_under_labels(lab):
    assert lab.pings("h1", "h2", "-s1472", "-Mdo")


def test_names_resolve_both_ways_and_only_inside(lab):
    assert lab.output("h1", "getent", "ahostsv4", "p2").startswith("10.255.0.2 ")
    assert "10.0.2.2" not in lab.output("h1", "getent", "ahostsv4", "p2")
    assert lab.output("p1", "getent", "hosts", "10.0.2.2").split() == ["10.0.2.2", "p2", "p2.p1"]
    assert lab.output("h1", "cat", "/etc/nsswitch.conf") == "hosts: files\n"
    assert "10.255.0.2 p2" not in Path("/etc/hosts").read_text()


def test_traceroute_shows_names_and_labels(lab):
    hops = lab.output("h1", "traceroute", "-e", "-q1", "-N1", "-m6", "h2").splitlines()[1:]
    assert [hop.split()[1] for hop in hops] == ["p1", "p2", "node", "h2"]
    assert re.search(r"MPLS:L=100,.*L=101,", hops[1])


def test_exec_runs_on_the_node_and_passes_input_and_status(lab):
    assert lab.output("h1", "hostname") == "h1\n" != socket.gethostname() + "\n"
    assert lab.output("h1", "ls", "/sys/class/net/eth0/address")
    done = lab.run("exec", "h1", "sh", "-c", "cat; exit 7", input="typed", status=7)
    assert done.stdout == "typed"


def test_ctl_passes_words_input_and_status(lab):
    lab.run("ctl", "p2", "add", "label", "in", "500")
    assert 500 in [row["in"] for row in lab.show("p2", "labels")]
    assert lab.run("ctl", "p2", "add", "label", "in", "500", status=1).stderr
    lab.run("ctl", "p2", "-f", "-", input="del label in 500\n")
    assert 500 not in [row["in"] for row in lab.show("p2", "labels")]


@pytest.mark.parametrize("words, says", [
    (["ctl", "h1", "show", "ports"], "h1 is a host"),
    (["exec", "p11", "true"], "did you mean 'p1'"),
    (["exec", "p1", "no-such-program"], "cannot run no-such-program"),
    (["cut", "p1", "node"], "p1 has no link to 'node'"),
])
def test_mistakes_are_explained(lab, words, says):
    assert says in lab.run(*words, status=1).stderr


def test_down_is_refused_from_inside(lab):
    assert "leave the node" in lab.run("exec", "h1", *lab.command, "down", status=1).stderr


@pytest.mark.parametrize("a, b", [("p1", "p2"), ("node", "p2"), ("h1", "p1")])
def test_cut_and_mend(lab, a, b):
    lab.run("cut", a, b)
    try:
        assert lab.port(b, a)["state"] == "down"
        assert lab.run("status").stdout.count(" cut\n") == 1
        assert not lab.pings("h1", "h2", wait=0.3)
    finally:
        lab.run("mend", b, a)
    assert lab.port(b, a)["state"] == "up"
    assert lab.pings("h1", "h2")


def test_parallel_links_are_cut_apart(lab):
    lab.run("cut", "p1", "p2.2")
    states = [lab.port("p2", name)["state"] for name in ("p1", "p1.2")]
    lab.run("mend", "p2", "p1.2")
    assert states == ["up", "down"]


def test_capture_sees_both_ways_between_af_xdp_routers(lab, tmp_path):
    assert lab.port("p1", "p2")["type"] == lab.port("p2", "p1")["type"] == "af_xdp"
    path = tmp_path / "link.pcap"
    with listening(lab.spawn("capture", "p1", "p2", "-c2", "-w", path, "icmp or mpls")) as capture:
        assert lab.pings("h1", "h2")
        assert capture.wait(10) == 0
    request, reply = rdpcap(str(path))
    assert (request.src, request[MPLS].label) == ("02:00:00:00:02:01", 100)
    assert (reply.src, reply["IP"].src) == ("02:00:00:00:02:02", "10.0.4.2")


def test_capture_prints_as_frames_pass(lab):
    with listening(lab.spawn("capture", "p2", "p1", "mpls")) as capture:
        try:
            assert lab.pings("h1", "h2")
            assert "MPLS (label 100" in capture.stdout.readline()
        finally:
            capture.send_signal(signal.SIGINT)


def test_vlan_tags_cross_the_links(lab):
    frame = "ffffffffffff 020000000099 8100 000a 88b5" + "00" * 46
    send = ("import socket; s = socket.socket(socket.AF_PACKET, socket.SOCK_RAW); "
            f"s.bind(('eth0', 0)); s.send(bytes.fromhex('{frame}'))")
    with listening(lab.spawn("exec", "h4", "timeout", "10", "tcpdump", "-i", "eth0",
                             "-enc1", "--immediate-mode")) as capture:
        lab.output("h3", "/usr/bin/python3", "-c", send)
        assert "vlan 10" in capture.stdout.read()


def test_map_draws_every_node_and_link(lab):
    drawing = ElementTree.fromstring(lab.run("map").stdout)
    titles = [title.text for title in drawing.iter("{http://www.w3.org/2000/svg}title")]
    assert {"h1", "p1", "node", "p2--node"} <= set(titles) and titles.count("p1--p2") == 2
    assert subprocess.run(["dot"], input=lab.run("map", "--dot").stdout, text=True,
                          capture_output=True).returncode == 0
