"""Linux hosts across three routers on AF_XDP, with ARP and nothing fixed.

    left 10.0.0.2 -- ingress -- 10.0.1.0 -- core -- 10.0.2.0 -- egress -- 10.0.3.2 right

The core has no route to either host.
"""
import re
import types

import pytest

from harness.traffic import expect_transfer, tcp_connection

CONFIG = """
router-id = "10.255.0.{number}";
ports = (
  {{ name = "west"; type = "af_xdp"; device = "dev1"; address = "{west}/24"; }},
  {{ name = "east"; type = "af_xdp"; device = "dev2"; address = "{east}/24"; }}
);
{entries}
"""
ROUTERS = [("10.0.0.1", "10.0.1.1", """
    routes = ( { prefix = "10.0.3.0/24"; out = [100]; via = "10.0.1.2"; },
               { prefix = "10.255.0.3/32"; out = [101]; via = "10.0.1.2"; } );
    labels = ( { in = 201; } );"""), ("10.0.1.2", "10.0.2.1", """
    labels = ( { in = 100; out = [110]; via = "10.0.2.2"; },
               { in = 101; out = [0]; via = "10.0.2.2"; },
               { in = 200; via = "10.0.1.1"; },
               { in = 201; out = [0]; via = "10.0.1.1"; } );"""), ("10.0.2.2", "10.0.3.1", """
    routes = ( { prefix = "10.0.0.0/24"; out = [200, 201]; via = "10.0.2.1"; },
               { prefix = "10.0.1.1/32"; out = [201]; via = "10.0.2.1"; } );
    labels = ( { in = 110; } );""")]
RIGHT = "10.0.3.2"


@pytest.fixture(scope="module")
def line(module_network):
    routers = ingress, core, egress = [module_network.router(name)
                                       for name in ("ingress", "core", "egress")]
    left = module_network.host(ingress, "dev1", "10.0.0.2/24", "10.0.0.1")
    right = module_network.host(egress, "dev2", f"{RIGHT}/24", "10.0.3.1")
    for near, far in [(ingress, core), (core, egress)]:
        module_network.cable(near.namespace, "dev2", far.namespace, "dev1")
    for number, (router, (west, east, entries)) in enumerate(zip(routers, ROUTERS), 1):
        router.start(CONFIG.format(number=number, west=west, east=east, entries=entries))
    for router in routers:
        router.wait_for_port("west")
        router.wait_for_port("east")
    return types.SimpleNamespace(left=left, right=right, ingress=ingress, egress=egress)


def test_the_very_first_ping_is_answered_with_one_ttl_lost_a_router(line):
    assert "ttl=61" in line.left.run("ping", "-nc1", "-W5", RIGHT).stdout


def test_traceroute_shows_each_hop_and_its_label(line):
    output = line.left.run("traceroute", "-ne", "-q1", "-N1", "-m6", RIGHT).stdout
    hops = re.findall(r"^ *\d+ +(\S+)(?: <MPLS:L=(\d+))?", output, re.MULTILINE)
    assert hops == [("10.0.0.1", ""), ("10.0.1.2", "100"), ("10.0.2.2", "110"), (RIGHT, "")]


def test_linux_reassembles_the_fragments(line):
    assert line.left.ping(RIGHT, "-Mdont", "-s4000")


def test_tcp_finds_the_path_mtu_and_carries_data_both_ways(line):
    with tcp_connection(line.left, line.right, RIGHT) as (near, far):
        expect_transfer(near, far, 2 << 20)
        expect_transfer(far, near, 2 << 20)
    assert "mtu 1496" in line.left.run("ip", "route", "get", RIGHT).stdout
    assert "mtu 1492" in line.right.run("ip", "route", "get", "10.0.0.2").stdout


def test_a_protocol_session_between_routers_survives_explicit_null(line):
    ldp = 646
    with tcp_connection(line.ingress.namespace, line.egress.namespace, "10.255.0.3", ldp) as ends:
        expect_transfer(*ends, 200_000)
        expect_transfer(*reversed(ends), 200_000)
    assert line.ingress.api.row("routes", {"prefix": "10.255.0.3/32"})["packets"] > 100
