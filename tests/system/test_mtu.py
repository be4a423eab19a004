"""Fragments and "too big" (RFC 3032 section 3), and the two MTUs of a port."""
import pytest
from scapy.layers.inet import IP, IPOption_Router_Alert, IPOption_RR
from scapy.utils import checksum

from harness.icmp import FRAGMENTATION_NEEDED, TOO_BIG6, IcmpError
from harness.packets import SOURCE6, Label, filler, ipv4, ipv6, split_stack, stack, tag, tagged

RIG_OPTIONS = {
    "ports": {"west": "mtu = 9000;", "east": "", "north": "mtu = 1000; mpls-mtu = 1508;"},
    "mtu": 9500,
}
CONFIG = """
labels = (
  { in = 100; out = [200]; via = "10.0.2.2"; },
  { in = 101; out = [300, 201]; via = "10.0.2.2"; },
  { in = 102; via = "10.0.3.2"; },
  { in = 103; out = [203]; via = "10.0.3.2"; }
);
routes = (
  { prefix = "198.51.100.0/24"; via = "10.0.1.2"; },
  { prefix = "203.0.113.0/24"; out = [400, 401]; via = "10.0.2.2"; },
  { prefix = "100.64.0.0/24"; via = "10.0.3.2"; }
);
vlans = ( { port = "west"; vid = 10; to = "east"; push = 20; } );
"""
PUSHED = [Label(400, 63), Label(401, 63)]


def expect_fragments(side, whole, mtu, labels=()):
    """Receives fragments that are each within `mtu` and add up to `whole`. Returns them."""
    original, data, fragments = IP(whole), b"", []
    payload = whole[original.ihl * 4:]
    while len(data) < len(payload):
        frame = side.wire.receive()
        packet = frame[14 + 4 * len(labels):]
        piece = IP(packet)
        assert frame == side.outbound(packet[:piece.len], *labels)
        assert piece.len + 4 * len(labels) <= mtu and checksum(packet[:piece.ihl * 4]) == 0
        for field in ["id", "tos", "ttl", "proto", "src", "dst"]:
            assert getattr(piece, field) == getattr(original, field)
        assert (piece.frag - original.frag) * 8 == len(data)
        data += packet[piece.ihl * 4:piece.len]
        assert piece.flags == ("MF" if len(data) < len(payload) else original.flags)
        fragments.append(piece)
    assert data == payload
    return fragments


@pytest.mark.parametrize("flags", [0, "DF"])
@pytest.mark.parametrize("size", [1490, 1491, 1492])
def test_ip_that_fits_under_two_labels_goes_whole(rig, size, flags):
    rig.west.send(ipv4(size, flags=flags))
    rig.east.expect(ipv4(size, flags=flags, ttl=63), *PUSHED)


@pytest.mark.parametrize("size", [*range(1493, 1501), 9000])
def test_ip_that_does_not_fit_under_two_labels_is_fragmented(rig, size):
    rig.west.send(ipv4(size))
    fragments = expect_fragments(rig.east, ipv4(size, ttl=63), 1500, PUSHED)
    assert len(fragments) == -(-(size - 20) // 1472), "as few as possible"


@pytest.mark.parametrize("size", [1493, 1500, 9000])
def test_df_gets_an_error_with_the_mtu_less_the_labels(rig, size):
    rig.west.send(ipv4(size, flags="DF"))
    error = IcmpError(rig.west)
    assert (error.kind, error.mtu) == (FRAGMENTATION_NEEDED, 1492)
    assert error.quotes(ipv4(size, flags="DF"))
    rig.expect_dropped("too-big")


@pytest.mark.parametrize("flags", [0, "MF"])
def test_a_fragment_is_fragmented_again_in_its_place(rig, flags):
    rig.west.send(ipv4(1500, frag=185, flags=flags))
    expect_fragments(rig.east, ipv4(1500, frag=185, flags=flags, ttl=63), 1500, PUSHED)


def test_later_fragments_keep_only_the_options_marked_for_copying(rig):
    options = [IPOption_RR(routers=["0.0.0.0"]), IPOption_Router_Alert()]
    rig.west.send(ipv4(1500, options=options))
    first, second = expect_fragments(rig.east, ipv4(1500, options=options, ttl=63), 1500, PUSHED)
    assert IPOption_RR in first and IPOption_Router_Alert in first
    assert IPOption_RR not in second and IPOption_Router_Alert in second


def test_fragments_made_in_transit_each_carry_the_whole_stack(rig):
    rig.west.send(ipv4(1492), Label(101, tc=4), 777)
    expect_fragments(rig.east, ipv4(1492), 1500, [Label(300, 63, 4), Label(201, 63, 4), 777])


def test_df_in_transit_counts_every_label_of_the_outgoing_stack(rig):
    rig.west.send(ipv4(1492, flags="DF"), 101, 777)
    error = IcmpError(rig.west)
    assert (error.kind, error.mtu, error.reported) == (FRAGMENTATION_NEEDED, 1488, stack(101, 777))


def test_too_big_with_no_route_back_goes_on_along_the_lsp(rig):
    rig.west.send(ipv4(1497, src="192.0.2.77", flags="DF"), 100)
    error = IcmpError(rig.east)
    assert (error.kind, error.mtu, error.labels[0].value) == (FRAGMENTATION_NEEDED, 1496, 200)


def test_ipv6_is_never_fragmented_and_gets_packet_too_big(rig):
    rig.west.send(ipv6(1492), 101)
    assert split_stack(rig.east.wire.receive())[1] == ipv6(1492)
    rig.west.send(ipv6(1493), 101)
    error = IcmpError(rig.east)
    assert (error.kind, error.mtu, error.ip.dst) == (TOO_BIG6, 1492, SOURCE6)
    assert error.quotes(ipv6(1493))
    rig.expect_dropped("too-big")


def test_a_payload_that_is_too_big_and_not_ip_is_dropped_silently(rig):
    rig.west.send(filler(1497), 100)
    rig.expect_dropped("too-big")


def test_labelled_packets_are_held_to_the_mpls_mtu_alone(rig):
    rig.west.send(ipv4(1504, flags="DF"), 103)
    rig.north.expect(ipv4(1504, flags="DF"), Label(203, 63))
    rig.west.send(ipv4(1505, flags="DF"), 103)
    assert IcmpError(rig.west).mtu == 1504


@pytest.mark.parametrize("labels", [[], [102]], ids=["routed", "popped"])
def test_plain_ip_is_held_to_the_ip_mtu_alone(rig, labels):
    rig.west.send(ipv4(1000, dst="100.64.0.9"), *labels)
    rig.north.expect(ipv4(1000, dst="100.64.0.9", ttl=63))
    rig.west.send(ipv4(1001, dst="100.64.0.9"), *labels)
    expect_fragments(rig.north, ipv4(1001, dst="100.64.0.9", ttl=63), 1000)
    rig.west.send(ipv4(1001, dst="100.64.0.9", flags="DF"), *labels)
    assert IcmpError(rig.west).mtu == 1000


def test_the_host_interface_has_the_ip_mtu(rig):
    assert rig.router.namespace.link("north")["mtu"] == 1000


def test_a_vlan_frames_payload_is_held_to_the_mtu_whatever_its_tags(rig):
    rig.west.wire.send(tagged(tag(10), size=1500))
    rig.east.expect_frame(tagged(tag(20), tag(10), size=1500))
    rig.west.wire.send(tagged(tag(10), size=1501))
    rig.expect_dropped("too-big")


def test_a_frame_longer_than_the_port_takes_is_dropped_and_not_cut(rig):
    rig.east.send(ipv4(1600), 100)
    rig.expect_dropped("oversized")


def test_raising_the_mpls_mtu_lets_a_full_packet_through(rig):
    rig.api.do("set.port name east mpls-mtu 1508")
    rig.router.wait_for_port("east")
    rig.west.send(ipv4(1500, flags="DF"))
    rig.east.expect(ipv4(1500, flags="DF", ttl=63), *PUSHED)
