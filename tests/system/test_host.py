"""Traffic to and from the router's own Linux."""
import socket

import pytest
from scapy.layers.inet import ICMP, IP
from scapy.layers.l2 import ARP as Arp

from harness.icmp import PORT_UNREACHABLE, IcmpError
from harness.packets import (ARP, DESTINATION, DESTINATION6, SOURCE, UDP_PORT, Label, carry, filler,
                             ipv4, ipv6, split_stack)
from harness.rig import ROUTER_ID
from harness.traffic import flood
from harness.waiting import PATIENCE, wait_for_value, wait_until

RIG_OPTIONS = {"ipv6": True}
CONFIG = """
labels = ( { in = 103; } );
routes = (
  { prefix = "198.51.100.0/24"; via = "10.0.1.2"; },
  { prefix = "203.0.113.0/24"; out = [400, 401]; via = "10.0.2.2"; }
);
"""


def udp_socket(rig, family, port=UDP_PORT):
    endpoint = rig.router.namespace.socket(family, socket.SOCK_DGRAM)
    endpoint.settimeout(PATIENCE)
    endpoint.bind(("", port))
    return endpoint


@pytest.fixture
def udp(rig):
    with udp_socket(rig, socket.AF_INET) as endpoint:
        yield endpoint


def linux_routes(rig):
    return rig.router.namespace.state()["routes"]


@pytest.mark.parametrize("address", ["10.0.1.1", "10.0.2.1", ROUTER_ID])
def test_traceroute_to_the_router_is_delivered_before_the_ttl_check(rig, address):
    rig.west.send(ipv4(dst=address, ttl=1))
    error = IcmpError(rig.west)
    assert (error.kind, error.ip.src) == (PORT_UNREACHABLE, address)


@pytest.mark.parametrize("labels", [[0], [103], [2, 0], [0, 103]], ids=str)
@pytest.mark.parametrize("ttl", [1, 64])
def test_labels_on_traffic_for_the_router_are_popped_whatever_their_ttl(rig, udp, labels, ttl):
    rig.west.send(ipv4(dst=ROUTER_ID), *(Label(value, ttl) for value in labels))
    assert udp.recvfrom(2000) == (filler(72), (SOURCE, UDP_PORT))


@pytest.mark.parametrize("labels", [[], [2], [103]], ids=str)
def test_ipv6_goes_to_the_host(rig, labels):
    rig.router.namespace.ip(f"address replace {DESTINATION6}/128 dev west nodad")
    with udp_socket(rig, socket.AF_INET6) as endpoint:
        rig.west.send(ipv6(), *labels)
        assert endpoint.recv(2000) == filler(52)


@pytest.mark.parametrize("address, mac", [
    ("10.0.1.255", "ff:ff:ff:ff:ff:ff"), ("255.255.255.255", "ff:ff:ff:ff:ff:ff"),
    ("224.0.0.1", "01:00:5e:00:00:01")])
def test_broadcast_and_link_local_multicast_reach_the_host(rig, udp, address, mac):
    rig.west.wire.send(carry(mac, rig.west.peer_mac, ipv4(src=rig.west.peer, dst=address, ttl=1)))
    assert udp.recv(2000) == filler(72)


def test_the_hosts_traffic_takes_a_routes_labels_and_loses_no_ttl(rig, udp):
    udp.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, 9)
    udp.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, 0xc0)
    udp.sendto(filler(50), (DESTINATION, UDP_PORT))
    labels, packet = split_stack(rig.east.wire.receive())
    assert labels == [Label(400, 9, 6), Label(401, 9, 6)]
    assert (IP(packet).ttl, packet[28:]) == (9, filler(50))


def test_the_hosts_traffic_follows_a_plain_route(rig, udp):
    udp.sendto(filler(50), (SOURCE, UDP_PORT))
    frame = rig.west.wire.receive()
    assert frame == rig.west.outbound(frame[14:]) and frame[42:] == filler(50)


def test_a_full_size_packet_of_the_hosts_is_made_to_fit_under_its_labels(rig, udp):
    ip_mtu_discover, dont = 10, 0
    udp.setsockopt(socket.IPPROTO_IP, ip_mtu_discover, dont)
    udp.sendto(filler(1472), (DESTINATION, UDP_PORT))
    frames = [rig.east.wire.receive() for _ in range(2)]
    assert max(map(len, frames)) <= 1514
    packets = [split_stack(frame)[1] for frame in frames]
    assert b"".join(packet[20:IP(packet).len] for packet in packets)[8:] == filler(1472)


def test_routes_are_copied_to_linux_and_withdrawn(rig):
    rig.api.do("add.route prefix 100.64.0.0/24 via 10.0.1.2")
    assert ("100.64.0.0/24", "10.0.1.2", "west") in linux_routes(rig)
    rig.api.do("set.route prefix 100.64.0.0/24 via 10.0.2.2")
    assert [route for route in linux_routes(rig) if route[0] == "100.64.0.0/24"] == [
        ("100.64.0.0/24", "10.0.2.2", "east")]
    rig.api.do("del.route prefix 100.64.0.0/24")
    assert "100.64.0.0/24" not in [route[0] for route in linux_routes(rig)]


def test_changing_the_router_id_moves_the_local_address(rig, udp):
    rig.api.do("set.router router-id 10.255.0.9")
    addresses = rig.router.namespace.state()["addresses"]
    assert [row for row in addresses if row[0] == "lsr0"] == [("lsr0", "10.255.0.9", 32)]
    rig.west.send(ipv4(dst="10.255.0.9"))
    assert udp.recv(2000) == filler(72)
    rig.west.send(ipv4(dst=ROUTER_ID))
    wait_for_value(lambda: rig.router.drops().get("no-route"), 1)
    rig.west.wire.receive()


def test_what_the_host_cannot_take_is_counted(rig):
    rig.router.namespace.ip("link set east down")
    rig.east.send(ipv4(dst=rig.east.address))
    try:
        rig.expect_drops({"host-queue-full": 1})
    finally:
        rig.router.namespace.ip("link set east up")


def test_a_flood_of_one_class_is_policed_and_leaves_the_others_alone(rig):
    noise = rig.west.inbound(bytes(Arp(hwsrc=rig.west.peer_mac, psrc=rig.west.peer,
                                       pdst="10.0.1.99")), ethertype=ARP)

    def flood_until_policed():
        flood(rig.router, rig.west, noise, 1000)
        return rig.router.drops().get("host-rate")

    wait_until(flood_until_policed, "host-rate drops")
    for number in range(10):
        echo = IP(src=rig.west.peer, dst=rig.west.address) / ICMP(id=7, seq=number)
        rig.west.wire.send(*[noise] * 100, rig.west.inbound(bytes(echo)))
        assert IP(rig.west.wire.receive()[14:])[ICMP].seq == number
