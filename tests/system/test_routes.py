"""IPv4 forwarding (RFC 1812)."""
import pytest
from scapy.layers.inet import IPOption_RR

from harness.packets import BROADCAST, Label, carry, ipv4

CONFIG = """
routes = (
  { prefix = "0.0.0.0/0"; out = [1000]; via = "10.0.2.2"; },
  { prefix = "203.0.0.0/8"; out = [1008]; via = "10.0.2.2"; },
  { prefix = "203.0.113.9/32"; out = [1032]; via = "10.0.2.2"; },
  { prefix = "203.0.113.0/24"; out = [1024]; via = "10.0.2.2"; },
  { prefix = "203.0.113.0/25"; out = [1025]; via = "10.0.2.2"; },
  { prefix = "100.64.0.0/24"; via = "10.0.2.2"; }
);
"""


def label_for(rig, destination):
    rig.west.send(ipv4(dst=destination))
    return int.from_bytes(rig.east.wire.receive()[14:17]) >> 4


def test_the_longest_prefix_wins(rig):
    expected = {"203.0.113.9": 1032, "203.0.113.8": 1025, "203.0.113.127": 1025,
                "203.0.113.128": 1024, "203.0.114.0": 1008, "204.0.0.0": 1000}
    assert {address: label_for(rig, address) for address in expected} == expected


def test_deleting_a_route_uncovers_the_next_longest(rig):
    for prefix, uncovered in [("203.0.113.9/32", 1025), ("203.0.113.0/25", 1024),
                              ("203.0.113.0/24", 1008), ("203.0.0.0/8", 1000)]:
        rig.api.do(f"del.route prefix {prefix}")
        assert label_for(rig, "203.0.113.9") == uncovered
    rig.api.do("del.route prefix 0.0.0.0/0")
    rig.west.send(ipv4(src=rig.west.peer))
    rig.expect_drops({"no-route": 1})


def test_deleting_a_covering_route_leaves_those_inside_it(rig):
    rig.api.do("del.route prefix 203.0.113.0/24")
    assert [label_for(rig, f"203.0.113.{host}") for host in (9, 10, 200)] == [1032, 1025, 1008]


def test_count_steps_the_prefix_and_the_last_label(rig):
    rig.api.do("add.route prefix 100.65.255.0/24 out 7000,5000 via 10.0.2.2 count 3")
    rig.west.send(ipv4(dst="100.66.1.1"))
    rig.east.expect(ipv4(dst="100.66.1.1", ttl=63), Label(7000, 63), Label(5002, 63))
    assert label_for(rig, "100.66.2.1") == 1000


def test_a_connected_subnet_needs_no_route(rig):
    rig.west.send(ipv4(dst=rig.east.peer))
    rig.east.expect(ipv4(dst=rig.east.peer, ttl=63))


def test_a_route_may_be_more_specific_than_a_connected_subnet(rig):
    rig.api.do("add.route prefix 10.0.1.128/25 out 1125 via 10.0.2.2")
    assert label_for(rig, "10.0.1.200") == 1125


def test_ip_options_are_carried_and_not_acted_on(rig):
    fields = {"dst": "100.64.0.9", "options": [IPOption_RR(routers=["0.0.0.0"] * 2)]}
    rig.west.send(ipv4(**fields))
    rig.east.expect(ipv4(ttl=63, **fields))


@pytest.mark.parametrize("field, address", [
    ("src", "0.1.2.3"), ("src", "127.0.0.1"), ("src", "224.0.0.5"), ("src", "240.0.0.1"),
    ("src", "255.255.255.255"), ("dst", "0.1.2.3"), ("dst", "127.0.0.1"), ("dst", "240.0.0.1")])
def test_martian_addresses_are_not_forwarded(rig, field, address):
    """RFC 1812 section 5.3.7."""
    rig.west.send(ipv4(**{field: address}))
    rig.expect_dropped("martian-address")


@pytest.mark.parametrize("mac", [BROADCAST, "01:00:5e:00:00:05"])
def test_unicast_ip_in_a_group_frame_is_not_forwarded(rig, mac):
    """RFC 1812 section 5.3.4."""
    rig.west.wire.send(carry(mac, rig.west.peer_mac, ipv4()))
    assert label_for(rig, "204.0.0.1") == 1000
    rig.expect_silence()


@pytest.mark.parametrize("destination", ["255.255.255.255", "224.0.0.5", "239.1.1.1", "10.0.2.255"])
def test_broadcast_and_multicast_do_not_follow_the_default_route(rig, destination):
    rig.west.send(ipv4(dst=destination))
    assert label_for(rig, "204.0.0.1") == 1000
    rig.expect_silence()
