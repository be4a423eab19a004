"""The uniform and pipe models (RFC 3443)."""
import pytest

from harness.packets import Label, ipv4, ipv6, split_stack
from harness.rig import basic_labels

CONFIG = basic_labels(
    'in = 110; out = [200]; via = "10.0.2.2"; ttl = "pipe";',
    'in = 111; out = [300, 201]; via = "10.0.2.2"; ttl = "pipe";',
    'in = 112; via = "10.0.2.2"; ttl = "pipe";',
    'in = 113; ttl = "pipe";',
    'in = 122; via = "10.0.2.2"; ttl = "uniform";',
    'in = 200; via = "10.0.2.2";',
) + """
routes = (
  { prefix = "203.0.113.0/24"; via = "10.0.2.2"; },
  { prefix = "100.64.0.0/24"; out = [100]; via = "10.0.2.2"; },
  { prefix = "100.64.1.0/24"; out = [400, 401]; via = "10.0.2.2"; ttl = "pipe"; }
);
"""


def label_ttls_and_packet_after_three_hops(rig):
    """Feeds the router its own output, so that it pushes, swaps and pops in turn."""
    rig.west.send(ipv4(dst="100.64.0.9", ttl=10))
    ttls = []
    for _ in range(2):
        (label,), packet = split_stack(rig.east.wire.receive())
        ttls.append(label.ttl)
        rig.west.send(packet, label)
    return ttls, rig.east.wire.receive()[14:]


def test_uniform_loses_one_a_hop_through_push_swap_and_pop(rig):
    assert label_ttls_and_packet_after_three_hops(rig) == ([9, 8], ipv4(dst="100.64.0.9", ttl=7))


def test_pipe_hides_the_core_through_push_swap_and_pop(rig):
    rig.api.do("set.router ttl pipe")
    assert label_ttls_and_packet_after_three_hops(rig) == ([255, 254],
                                                           ipv4(dst="100.64.0.9", ttl=9))


def test_pipe_push_gives_every_label_255(rig):
    rig.west.send(ipv4(dst="100.64.1.9", ttl=10))
    rig.east.expect(ipv4(dst="100.64.1.9", ttl=9), Label(400, 255), Label(401, 255))


def test_pipe_swap_and_push_gives_only_the_pushed_label_255(rig):
    rig.west.send(ipv4(), Label(111, 10))
    rig.east.expect(ipv4(), Label(300, 255), Label(201, 9))


@pytest.mark.parametrize("label, exposed_ttl", [(102, 29), (112, 10)], ids=["uniform", "pipe"])
def test_pop_and_send_on_sets_the_exposed_ttl_by_the_model(rig, label, exposed_ttl):
    rig.west.send(ipv4(ttl=10), Label(label, 30))
    rig.east.expect(ipv4(ttl=exposed_ttl))
    rig.west.send(ipv6(hlim=10), Label(label, 30))
    rig.east.expect(ipv6(hlim=exposed_ttl))
    rig.west.send(ipv4(), Label(label, 30), Label(777, 10))
    rig.east.expect(ipv4(), Label(777, exposed_ttl))


@pytest.mark.parametrize("label, outgoing_ttl", [(103, 29), (113, 9)], ids=["uniform", "pipe"])
def test_pop_and_look_below_costs_one_hop_of_the_models_ttl(rig, label, outgoing_ttl):
    rig.west.send(ipv4(ttl=10), Label(label, 30))
    rig.east.expect(ipv4(ttl=outgoing_ttl))
    rig.west.send(ipv4(), Label(label, 30), Label(100, 10))
    rig.east.expect(ipv4(), Label(200, outgoing_ttl))


def test_uniform_pops_in_a_row_carry_the_top_ttl_down(rig):
    """RFC 3443 section 3.4: the TTLs in between are ignored."""
    rig.west.send(ipv4(ttl=1), Label(103, 30), Label(0, 1), Label(103, 200))
    rig.east.expect(ipv4(ttl=29))


def test_pipe_pop_does_not_check_the_exposed_ttl(rig):
    """RFC 3443 section 3.5, case 3."""
    rig.west.send(ipv4(ttl=1), 112)
    rig.east.expect(ipv4(ttl=1))


def test_pipe_egress_does_not_check_the_popped_ttl(rig):
    """RFC 3443 section 3.4: the incoming TTL is that of the exposed header."""
    rig.west.send(ipv4(), Label(113, 1))
    rig.east.expect(ipv4(ttl=63))


def test_the_routers_model_holds_for_explicit_null_but_not_for_entries_that_say(rig):
    rig.api.do("set.router ttl pipe")
    rig.west.send(ipv4(ttl=10), Label(0, 30))
    rig.east.expect(ipv4(ttl=9))
    rig.west.send(ipv4(ttl=10), Label(122, 30))
    rig.east.expect(ipv4(ttl=29))


def test_ttl_2_is_still_forwarded(rig):
    rig.west.send(ipv4(), Label(100, 2))
    rig.east.expect(ipv4(), Label(200, 1))
    rig.west.send(ipv4(ttl=2))
    rig.east.expect(ipv4(ttl=1))


@pytest.mark.parametrize("ttl", [0, 1])
def test_an_outgoing_ttl_of_zero_is_never_forwarded(rig, ttl):
    """RFC 3032 section 2.4.2. These are later fragments, about which no ICMP is sent."""
    labels = [0, 100, 101, 102, 103, 110, 111, 112]
    for label in labels:
        rig.west.send(ipv4(frag=100), Label(label, ttl))
    rig.west.send(ipv4(frag=100, ttl=ttl), 113)
    for destination in ["203.0.113.9", "100.64.0.9", "100.64.1.9"]:
        rig.west.send(ipv4(frag=100, ttl=ttl, dst=destination))
    rig.expect_dropped("ttl-expired", len(labels) + 4)


@pytest.mark.parametrize("labels", [[], [Label(102, 64)]], ids=["routed", "popped"])
def test_the_checksum_stays_valid_where_its_update_carries(rig, labels):
    base = int.from_bytes(ipv4(id=0)[10:12])
    for checksum in [0x0000, 0x0001, 0x00ff, 0xfefe, 0xfeff, 0xff00, 0xfffe]:
        identifier = (base - checksum) % 0xffff
        rig.west.send(ipv4(id=identifier), *labels)
        rig.east.expect(ipv4(id=identifier, ttl=63))
