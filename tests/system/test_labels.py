"""Label operations (RFC 3032), and traffic class."""
import pytest

from harness.packets import IPV4, MPLS, Label, filler, ipv4, ipv6, stack
from harness.rig import basic_labels

CONFIG = basic_labels(
    'in = 104; out = [3]; via = "10.0.2.2";',
    'in = 105; out = [205]; via = "10.0.1.2";',
    'in = 16; out = [1048575]; via = "10.0.2.2";',
    'in = 1048575; out = [16]; via = "10.0.2.2";',
    'in = 282624; out = [206]; via = "10.0.2.2";',
) + """
routes = (
  { prefix = "203.0.113.0/24"; via = "10.0.2.2"; },
  { prefix = "100.64.0.0/24"; out = [400, 401]; via = "10.0.2.2"; }
);
"""
INTO_LSP = "100.64.0.9"


@pytest.mark.parametrize("packet", [ipv4(), ipv6()], ids=["ipv4", "ipv6"])
def test_swap_rewrites_only_the_macs_and_the_top_label(rig, packet):
    rig.west.send(packet, 100, Label(777, ttl=9, tc=2))
    rig.east.expect(packet, Label(200, 63), Label(777, ttl=9, tc=2))


@pytest.mark.undissected
def test_swap_does_not_need_an_ip_payload(rig):
    rig.west.send(filler(80), 100)
    rig.east.expect(filler(80), Label(200, 63))


@pytest.mark.parametrize("incoming, outgoing", [(16, 1048575), (1048575, 16)])
def test_both_ends_of_the_label_space_work(rig, incoming, outgoing):
    rig.west.send(ipv4(), incoming)
    rig.east.expect(ipv4(), Label(outgoing, 63))


def test_a_packet_may_leave_by_the_port_that_it_came_by(rig):
    rig.west.send(ipv4(), 105)
    rig.west.expect(ipv4(), Label(205, 63))


@pytest.mark.parametrize("below", [[], [777]])
def test_swap_and_push_puts_the_first_label_on_top(rig, below):
    rig.west.send(ipv4(), 101, *below)
    rig.east.expect(ipv4(), Label(300, 63), Label(201, 63), *below)


@pytest.mark.parametrize("depth", [3, 8, 12])
def test_up_to_twelve_labels_are_written(rig, depth):
    out = list(range(500, 500 + depth))
    rig.api.call("add.label", {"in": 110, "out": out, "via": rig.east.peer})
    rig.api.call("add.route", {"prefix": "100.64.1.0/24", "out": out, "via": rig.east.peer})
    written = [Label(value, 63) for value in out]
    rig.west.send(ipv4(), 110)
    rig.east.expect(ipv4(), *written)
    rig.west.send(ipv4(dst="100.64.1.1"))
    rig.east.expect(ipv4(dst="100.64.1.1", ttl=63), *written)


@pytest.mark.parametrize("label", [102, 104], ids=["no-out", "implicit-null"])
def test_penultimate_hop_pop_sets_the_ethertype_from_the_version(rig, label):
    rig.west.send(ipv4(dst="192.0.2.99"), label)
    rig.east.expect(ipv4(dst="192.0.2.99", ttl=63))
    rig.west.send(ipv6(), label)
    rig.east.expect(ipv6(hlim=63))


def test_pop_and_send_on_does_not_look_at_the_exposed_label(rig):
    rig.west.send(ipv4(), 102, 100)
    rig.east.expect(ipv4(), Label(100, 63))


def test_pop_and_look_below_routes_ip(rig):
    rig.west.send(ipv4(), 103)
    rig.east.expect(ipv4(ttl=63))


def test_pop_and_look_below_switches_a_label(rig):
    rig.west.send(ipv4(), 103, 103, 100, 777)
    rig.east.expect(ipv4(), Label(200, 63), 777)


def test_pop_and_look_below_may_enter_another_lsp(rig):
    rig.west.send(ipv4(dst=INTO_LSP), 103)
    rig.east.expect(ipv4(dst=INTO_LSP, ttl=63), Label(400, 63), Label(401, 63))


def test_a_stack_may_be_32_deep(rig):
    rig.west.send(ipv4(), *[103] * 31, 100)
    rig.east.expect(ipv4(), Label(200, 63))


@pytest.mark.parametrize("tc", [1, 6, 7])
def test_traffic_class_is_kept_and_copied_to_pushed_labels(rig, tc):
    rig.west.send(ipv4(), Label(100, tc=tc))
    rig.east.expect(ipv4(), Label(200, 63, tc))
    rig.west.send(ipv4(), Label(101, tc=tc))
    rig.east.expect(ipv4(), Label(300, 63, tc), Label(201, 63, tc))


@pytest.mark.parametrize("tos, tc", [(0x1f, 0), (0x28, 1), (0xb8, 5), (0xff, 7)])
def test_push_takes_the_traffic_class_from_the_dscp(rig, tos, tc):
    rig.west.send(ipv4(dst=INTO_LSP, tos=tos))
    rig.east.expect(ipv4(dst=INTO_LSP, tos=tos, ttl=63), Label(400, 63, tc), Label(401, 63, tc))


def test_pop_leaves_the_dscp_alone(rig):
    rig.west.send(ipv4(tos=0x28), Label(102, tc=7))
    rig.east.expect(ipv4(tos=0x28, ttl=63))


def test_the_ethertype_decides_that_a_frame_is_mpls(rig):
    """Label 282624 is 0x45000, so the stack starts as an IPv4 header does."""
    assert stack(282624)[:2] == ipv4()[:2]
    rig.west.send(ipv4(), 282624)
    rig.east.expect(ipv4(), Label(206, 63))


@pytest.mark.undissected
def test_a_routable_ip_packet_marked_as_mpls_is_switched_as_mpls(rig):
    packet = ipv4(size=300)  # Its first word reads as label 282624, bottom of stack, TTL 44.
    rig.west.send(packet, ethertype=MPLS)
    rig.east.expect(packet[4:], Label(206, 43))


def test_a_known_label_marked_as_ipv4_is_not_switched(rig):
    rig.west.send(ipv4(), 100, ethertype=IPV4)
    rig.expect_dropped("bad-ip-header")


def test_a_mixed_burst_gives_each_frame_its_own_treatment(rig):
    cases = [(rig.west.inbound(ipv4(id=n), *labels), rig.east.outbound(ipv4(id=n, ttl=ttl), *out))
             for n in range(30) for labels, ttl, out in [
                 ([100], 64, [Label(200, 63)]), ([101], 64, [Label(300, 63), Label(201, 63)]),
                 ([102], 63, []), ([103], 63, []), ([], 63, []), ([0, 100], 64, [Label(200, 63)])]]
    unknown = rig.west.inbound(ipv4(), 999)
    rig.west.wire.send(*(frame for sent, _ in cases for frame in (sent, unknown)))
    assert sorted(rig.east.wire.receive() for _ in cases) == sorted(out for _, out in cases)
    rig.expect_dropped("unknown-label", len(cases))
