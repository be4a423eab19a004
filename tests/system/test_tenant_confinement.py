"""What the workers let a tenant's entries do, and its egress mappings."""
import pytest

from harness.packets import (DOT1AD, EXPERIMENTAL, MPLS, Label, ethernet, filler, ipv4, ipv6, stack,
                             tag, tagged)
from harness.tenancy import SWITCHLETS, THREE_PORTS, expect_refusal, tenant, transact

RIG_OPTIONS = THREE_PORTS
CONFIG = SWITCHLETS + """
shares = ( { switchlet = "gold"; port = "east"; raw-ethernet = true; } );
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; },
           { in = 1900; switchlet = "gold"; },
           { in = 1901; via = "10.0.2.2"; switchlet = "gold"; },
           { in = 2000; out = [2000]; via = "10.0.2.2"; switchlet = "silver"; } );
routes = ( { prefix = "203.0.113.0/24"; via = "10.0.2.2"; },
           { prefix = "100.64.1.0/24"; out = [200]; via = "10.0.2.2"; },
           { prefix = "100.64.2.0/24"; via = "10.0.2.2"; switchlet = "silver"; },
           { prefix = "100.64.3.0/24"; via = "10.0.3.2"; },
           { prefix = "100.64.4.0/24"; out = [1004]; via = "10.0.2.2"; switchlet = "gold"; } );
"""
SEND_ON, LOOK_BELOW, ETHERNET, SWAP = 1000, 1001, 1002, 1003
STATIONS = "02:00:00:00:00:cc", "02:00:00:00:00:dd"


@pytest.fixture(autouse=True)
def gold(rig):
    with tenant(rig, "gold") as client:
        transact(client, f"add.label in {SEND_ON} via 10.0.2.2", f"add.label in {LOOK_BELOW}",
                 f"add.label in {ETHERNET} payload ethernet to east",
                 f"add.label in {SWAP} out 1500 via 10.0.2.2")
        yield client


@pytest.mark.parametrize("labels", [
    [SEND_ON, 999], [SEND_ON, 2000], [SEND_ON, 0, 2000], [SEND_ON, 1, 2000], [1, SEND_ON, 2000],
    [LOOK_BELOW, 100], [LOOK_BELOW, 2000], [LOOK_BELOW, 0, 2000], [LOOK_BELOW, LOOK_BELOW, 2000],
    [LOOK_BELOW, 1900, 2000], [LOOK_BELOW, 1901, 2000], [LOOK_BELOW, SEND_ON, 2000]], ids=str)
def test_a_pop_is_no_way_into_anothers_label(rig, labels):
    rig.west.send(ipv4(), *labels)
    rig.expect_dropped("foreign-path")


def test_implicit_null_is_a_pop_and_is_confined_as_one(rig, gold):
    gold.do("add.label in 1100 out 3 via 10.0.2.2")
    rig.west.send(ipv4(), 1100, 2000)
    rig.expect_dropped("foreign-path")


def test_a_pop_may_expose_its_own_labels_here_and_at_the_next_router(rig):
    rig.west.send(ipv4(), SEND_ON, 1999)
    rig.east.expect(ipv4(), Label(1999, 63))
    rig.west.send(ipv4(), LOOK_BELOW, SWAP)
    rig.east.expect(ipv4(), Label(1500, 63))


def test_a_pop_follows_out_labels_as_they_change(rig, gold):
    gold.do(f"del.label in {SWAP}")
    rig.api.do("set.switchlet name gold out-labels 7000-7999")
    rig.west.send(ipv4(), SEND_ON, 1999)
    rig.expect_dropped("foreign-path")
    rig.west.send(ipv4(), SEND_ON, 7000)
    rig.east.expect(ipv4(), Label(7000, 63))


@pytest.mark.parametrize("destination, reason", [
    ("100.64.1.1", "foreign-path"), ("100.64.2.1", "foreign-path"),
    ("100.64.3.1", "outside-switchlet")], ids=["labelled", "another's", "by another port"])
def test_a_pop_is_no_way_into_anothers_route(rig, destination, reason):
    rig.west.send(ipv4(dst=destination), LOOK_BELOW)
    rig.expect_dropped(reason)


def test_a_pop_may_use_its_own_routes_and_plain_ones_at_its_own_cost(rig, gold):
    rig.west.send(ipv4(), LOOK_BELOW)
    rig.east.expect(ipv4(ttl=63))
    rig.west.send(ipv4(dst="100.64.4.1"), LOOK_BELOW)
    rig.east.expect(ipv4(dst="100.64.4.1", ttl=63), Label(1004, 63))
    assert gold.row("ports", {"name": "east"})["packets"] == 2


@pytest.mark.parametrize("frame", [
    tagged(tag(10)), tagged(tag(10, tpid=DOT1AD)), ethernet(*STATIONS, MPLS, stack(2000) + ipv4())],
    ids=["802.1q", "802.1ad", "mpls"])
def test_an_ethernet_payload_may_not_be_tagged_or_mpls(rig, frame):
    rig.west.send(frame, ETHERNET)
    rig.expect_dropped("foreign-path")


def test_an_ethernet_payload_leaves_by_its_port_as_it_is(rig):
    frame = ethernet(*STATIONS, EXPERIMENTAL, filler(100))
    rig.west.send(frame, ETHERNET)
    rig.east.expect_frame(frame)


@pytest.mark.parametrize("payload, wanted, other", [
    ("ipv4", ipv4(ttl=63), ipv6()), ("ipv6", ipv6(hlim=63), ipv4())], ids=["ipv4", "ipv6"])
def test_a_mapping_takes_only_the_payload_that_it_names(rig, gold, payload, wanted, other):
    gold.do(f"set.label in {SEND_ON} payload {payload}")
    rig.west.send(other, SEND_ON)
    rig.west.send(wanted, SEND_ON, 1500)
    rig.expect_dropped("unknown-payload", 2)
    rig.west.send(wanted, SEND_ON)
    rig.east.expect(wanted)


def test_an_ethernet_mapping_needs_a_whole_header_under_the_bottom_label(rig):
    rig.west.send(filler(13), ETHERNET)
    rig.west.send(tagged(), ETHERNET, 1500)
    rig.expect_dropped("unknown-payload", 2)


def test_the_operators_mapping_can_tag_what_it_sends(rig):
    rig.api.do("add.label in 1902 payload ethernet to east vid 30 switchlet gold")
    rig.api.do("set.label in 1901 vid 31")
    rig.west.send(tagged(), 1902)
    rig.east.expect_frame(tagged(tag(30)))
    rig.west.send(ipv4(), 1901)
    plain = rig.east.outbound(ipv4(ttl=63))
    rig.east.expect_frame(plain[:12] + tag(31) + plain[12:])


@pytest.mark.parametrize("keys, named", [
    ("payload ethernet", "to"), ("to east", "payload"), ("payload ethernet via 10.0.2.2", "to"),
    ("payload ipv4 out 1000 via 10.0.2.2", "popped")])
def test_a_mapping_that_contradicts_itself_is_refused(rig, gold, keys, named):
    expect_refusal(rig, gold, f"add.label in 1100 {keys}", named)
