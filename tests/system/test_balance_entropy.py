"""Entropy labels, against RFC 6790 sections 3 and 4."""
import pytest
from scapy.layers.inet import IP, fragment

from harness.packets import Label, ipv4, split_stack

ELI = 7
ENTROPY = Label(54321, ttl=0)
CONFIG = """
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; }, { in = 102; via = "10.0.2.2"; },
           { in = 103; }, { in = 104; } );
routes = ( { prefix = "203.0.113.0/24"; via = "10.0.2.2"; },
           { prefix = "192.0.2.0/25"; out = [300]; via = "10.0.2.2"; entropy = true; },
           { prefix = "192.0.2.128/25"; out = [300, 301]; via = "10.0.2.2"; entropy = true; } );
"""
TUNNEL, APPLICATION = "192.0.2.1", "192.0.2.129"


def entropy_of(rig, packet):
    rig.west.send(packet)
    labels, _ = split_stack(rig.east.wire.receive())
    return labels[2].value


@pytest.mark.parametrize("destination, below", [(TUNNEL, []), (APPLICATION, [Label(301, 63, 5)])])
def test_the_ingress_pushes_the_pair_below_the_tunnel_label(rig, destination, below):
    rig.west.send(ipv4(dst=destination, tos=0xa0))
    (tunnel, indicator, entropy, *rest), payload = split_stack(rig.east.wire.receive())
    assert (tunnel, indicator) == (Label(300, 63, 5), Label(ELI, 63, 5))
    assert entropy.ttl == 0
    assert (rest, payload) == (below, ipv4(dst=destination, tos=0xa0, ttl=63))


def test_each_flow_has_an_unreserved_value_of_its_own(rig):
    values = [entropy_of(rig, ipv4(dst=TUNNEL, dport=41000 + flow)) for flow in range(100)]
    assert min(values) > 15 and len(set(values)) >= 98
    assert entropy_of(rig, ipv4(300, dst=TUNNEL, dport=41000, ttl=9, id=5)) == values[0]


def test_the_fragments_of_a_packet_share_a_value(rig):
    pieces = fragment(IP(ipv4(1000, dst=TUNNEL)), 400)
    assert len({entropy_of(rig, bytes(piece)) for piece in pieces}) == 1


def test_the_pair_counts_against_the_mtu(rig):
    rig.west.send(ipv4(1500, dst=TUNNEL))
    frames = [rig.east.wire.receive(), rig.east.wire.receive()]
    assert max(len(frame) for frame in frames) <= 1514
    assert split_stack(frames[0])[0] == split_stack(frames[1])[0]
    rig.west.send(ipv4(1489, src=rig.west.peer, dst=TUNNEL, flags="DF"))
    assert IP(rig.west.wire.receive()[14:]).nexthopmtu == 1488


def test_a_transit_router_leaves_the_pair_alone(rig):
    rig.west.send(ipv4(), 100, ELI, ENTROPY)
    rig.east.expect(ipv4(), Label(200, 63), ELI, ENTROPY)


@pytest.mark.parametrize("labels", [
    pytest.param([103, ELI, ENTROPY], id="egress"),
    pytest.param([102, ELI, ENTROPY], id="penultimate hop"),
    pytest.param([ELI, ENTROPY], id="after implicit null"),
    pytest.param([0, ELI, ENTROPY], id="explicit null"),
    pytest.param([103, ELI, ENTROPY, 104, ELI, ENTROPY], id="two tunnels"),
    pytest.param([103, ELI, Label(100, ttl=1)], id="a value that is also a label"),
])
def test_the_pair_is_popped_with_its_tunnel_and_its_ttl_ignored(rig, labels):
    rig.west.send(ipv4(), *labels)
    rig.east.expect(ipv4(ttl=63))


def test_an_indicator_on_top_gives_its_ttl(rig):
    rig.west.send(ipv4(), Label(ELI, ttl=9), ENTROPY)
    rig.east.expect(ipv4(ttl=8))


@pytest.mark.parametrize("top, out", [(103, 200), (102, 100)])
def test_the_label_below_the_pair_is_next(rig, top, out):
    rig.west.send(ipv4(), top, ELI, ENTROPY, 100)
    rig.east.expect(ipv4(), Label(out, 63))


@pytest.mark.parametrize("labels", [[ELI], [103, ELI], [0, ELI]], ids=str)
def test_the_egress_drops_an_indicator_at_the_bottom(rig, labels):
    rig.west.send(ipv4(), *labels)
    rig.expect_dropped("reserved-label")
