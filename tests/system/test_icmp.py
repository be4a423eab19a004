"""ICMP and ICMPv6 errors (RFC 1812 section 4.3.2, RFC 3032 section 2.3, RFC 4950)."""
import time

import pytest
from scapy.layers.inet import ICMP, IP
from scapy.layers.inet6 import ICMPv6DestUnreach, IPv6

from harness import dissector
from harness.icmp import NET_UNREACHABLE, TIME_EXCEEDED, TIME_EXCEEDED6, IcmpError
from harness.packets import (BROADCAST, DESTINATION, DESTINATION6, SOURCE, SOURCE6, Label, carry,
                             filler, ipv4, ipv6, stack)
from harness.rig import basic_labels
from harness.traffic import flood
from harness.waiting import wait_for_value

CONFIG = basic_labels() + """
routes = (
  { prefix = "198.51.100.0/24"; via = "10.0.1.2"; },
  { prefix = "203.0.113.0/24"; out = [400]; via = "10.0.2.2"; }
);
"""
STRANGER = "192.0.2.77"  # No route leads to it.
EXPIRING = Label(100, ttl=1)
# tshark 4.0 ignores RFC 4884's length, and reads the extension as the end of such a packet.
JUST_PAST_THE_QUOTE = pytest.param(131, marks=pytest.mark.undissected)


@pytest.mark.parametrize("size", [28, 100, 1400])
def test_expired_ip_gets_time_exceeded_from_the_arrival_port(rig, size):
    rig.west.send(ipv4(size, ttl=1))
    error = IcmpError(rig.west)
    assert (error.kind, error.ip.src, error.ip.dst) == (TIME_EXCEEDED, rig.west.address, SOURCE)
    assert error.quotes(ipv4(size)) and error.reported is None
    rig.expect_dropped("ttl-expired")


def test_an_error_follows_the_route_back_rather_than_the_arrival_port(rig):
    rig.east.send(ipv4(ttl=1))
    assert IcmpError(rig.west).ip.src == rig.east.address


def test_an_error_takes_the_labels_of_the_route_back(rig):
    rig.west.send(ipv4(src=DESTINATION, dst=SOURCE, ttl=1))
    error = IcmpError(rig.east)
    assert ([label.value for label in error.labels], error.ip.dst) == ([400], DESTINATION)


def test_an_error_has_the_precedence_of_network_control(rig):
    """RFC 1812 section 4.3.2.5."""
    rig.west.send(ipv4(ttl=1))
    assert IcmpError(rig.west).ip.tos >> 5 in (6, 7)


@pytest.mark.parametrize("labels", [[], [103]], ids=["plain", "labelled"])
def test_no_route_gets_network_unreachable(rig, labels):
    rig.west.send(ipv4(dst=STRANGER), *labels)
    error = IcmpError(rig.west)
    assert error.kind == NET_UNREACHABLE and error.quotes(ipv4(dst=STRANGER))
    assert error.reported == (stack(*labels) or None)
    rig.expect_dropped("no-route")


@pytest.mark.parametrize("size", [29, 128, JUST_PAST_THE_QUOTE, 1300])
@pytest.mark.parametrize("labels", [
    [Label(100, 1, tc=5)],
    [Label(102, 1), Label(777, 9, tc=3)],
    [Label(103, 1), Label(0, 50), Label(101, 60)],
    [EXPIRING, *range(700, 731)],
], ids=["swap", "pop", "look-below", "32-deep"])
def test_time_exceeded_carries_the_stack_as_it_arrived(rig, labels, size):
    rig.west.send(ipv4(size), *labels)
    error = IcmpError(rig.west)
    assert (error.kind, error.ip.src, error.labels) == (TIME_EXCEEDED, rig.west.address, [])
    assert error.reported == stack(*labels)
    assert error.quotes(ipv4(size))


@pytest.mark.parametrize("incoming, outgoing", [
    ([100], [200]), ([100, 777], [200, 777]), ([101], [300, 201]), ([102], []),
    ([102, 777], [777]), ([103, 100], [200])], ids=str)
def test_with_no_route_back_time_exceeded_goes_on_along_the_lsp(rig, incoming, outgoing):
    """RFC 3032 section 2.3.2: with the same labels, and TTLs that last the detour."""
    labels = [Label(value, ttl=1) for value in incoming]
    rig.west.send(ipv4(src=STRANGER), *labels)
    error = IcmpError(rig.east)
    assert (error.kind, error.ip.src, error.ip.dst) == (TIME_EXCEEDED, rig.west.address, STRANGER)
    assert error.reported == stack(*labels) and error.quotes(ipv4(src=STRANGER))
    assert [label.value for label in error.labels] == outgoing
    assert min([error.ttl, *(label.ttl for label in error.labels)]) > 32


@pytest.mark.parametrize("size", [49, JUST_PAST_THE_QUOTE, 1400])
def test_icmpv6_goes_on_along_the_lsp_from_the_mapped_address(rig, size):
    rig.west.send(ipv6(size), EXPIRING, 777)
    error = IcmpError(rig.east)
    assert (error.kind, error.ip.dst) == (TIME_EXCEEDED6, SOURCE6)
    assert error.ip.src == f"::ffff:{rig.west.address}"
    assert error.reported == stack(EXPIRING, 777) and error.quotes(ipv6(size))
    assert [label.value for label in error.labels] == [200, 777]


def test_tshark_finds_the_reported_label(rig, tmp_path):
    rig.west.send(ipv4(), EXPIRING)
    assert dissector.dissect([rig.west.wire.receive()], tmp_path / "icmp.pcap", "icmp",
                             "icmp.mpls.label", "icmp.mpls.ttl") == [["100", "1"]]


def test_an_expired_echo_request_is_reported(rig):
    rig.west.send(bytes(IP(src=SOURCE, dst=DESTINATION) / ICMP()), EXPIRING)
    assert IcmpError(rig.west).kind == TIME_EXCEEDED


UNMENTIONABLE = {
    "icmp-error": bytes(IP(src=SOURCE, dst=DESTINATION) / ICMP(type=11) / ipv4(28)),
    "later-fragment": ipv4(frag=10),
    "to-multicast": ipv4(dst="239.1.1.1"),
    "to-broadcast": ipv4(dst="255.255.255.255"),
    "from-zero": ipv4(src="0.0.0.0"),
    "from-loopback": ipv4(src="127.0.0.1"),
    "from-multicast": ipv4(src="224.0.0.5"),
    "bad-checksum": ipv4(chksum=1),
    "not-ip": filler(100),
    "icmpv6-error": bytes(IPv6(src=SOURCE6, dst=DESTINATION6) / ICMPv6DestUnreach() / ipv6()),
    "to-ipv6-multicast": ipv6(dst="ff0e::1"),
    "from-ipv6-unspecified": ipv6(src="::"),
}


@pytest.mark.parametrize("name", UNMENTIONABLE)
def test_no_error_is_sent_about(rig, name):
    """RFC 1812 section 4.3.2.7, and RFC 3032 section 2.2."""
    rig.west.send(UNMENTIONABLE[name], EXPIRING)
    rig.expect_dropped("ttl-expired")


def test_no_error_is_sent_about_a_link_layer_broadcast(rig):
    rig.west.wire.send(carry(BROADCAST, rig.west.peer_mac, ipv4(ttl=1)),
                       carry(BROADCAST, rig.west.peer_mac, ipv4(), [EXPIRING]))
    wait_for_value(lambda: rig.router.port("west")["rx-packets"], 2)
    rig.expect_silence()


def test_errors_are_held_to_1000_a_second(rig):
    """Last in the file, since it spends the worker's allowance."""
    start = time.monotonic()
    flood(rig.router, rig.west, rig.west.inbound(ipv4(), EXPIRING), 4000)
    wait_for_value(lambda: rig.router.drops().get("ttl-expired"), 4000)
    seconds = time.monotonic() - start
    sent = len(rig.west.wire.drain())
    assert 0 < sent <= 1000 * (seconds + 1)
    assert rig.router.drops().get("icmp-rate", 0) == 4000 - sent
