"""Next hops that Linux resolves, and those that are fixed."""
import pytest
from scapy.layers.l2 import ARP as Arp

from harness.icmp import HOST_UNREACHABLE, IcmpError
from harness.packets import ARP, BROADCAST, Label, carry, ethernet, ipv4, padded
from harness.waiting import wait_for_value, wait_until

CONFIG = ""
MAC, NEW_MAC = "02:00:00:00:02:77", "02:00:00:00:02:78"


def arp_frame(destination, operation, sender, target):
    """`sender` and `target` are (MAC, address)."""
    body = Arp(op=operation, hwsrc=sender[0], psrc=sender[1], hwdst=target[0], pdst=target[1])
    return ethernet(destination, sender[0], ARP, bytes(body))


def request_from(mac, address, wanted):
    return arp_frame(BROADCAST, "who-has", (mac, address), ("00:00:00:00:00:00", wanted))


def answer_request(side, address):
    side.expect_frame(padded(request_from(side.mac, side.address, address)))
    side.wire.send(arp_frame(side.mac, "is-at", (MAC, address), (side.mac, side.address)))


def next_data_frame(side):
    while (frame := side.wire.receive())[12:14] == ARP.to_bytes(2):
        pass
    return frame


def known_macs(rig, address):
    return [row.get("mac") for row in rig.api.show("neighbors") if row["address"] == address]


@pytest.fixture(autouse=True)
def forget_learnt_neighbors(rig):
    """Or Linux would go on probing them during the next test."""
    yield
    rig.api.call("reload")
    rig.router.namespace.ip("neighbor flush dev east")


def test_a_42_byte_request_gets_a_reply_padded_with_zeros(rig):
    east = rig.east
    request = request_from(east.peer_mac, east.peer, east.address)
    assert len(request) == 42
    east.wire.send(request)
    east.expect_frame(padded(arp_frame(east.peer_mac, "is-at", (east.mac, east.address),
                                       (east.peer_mac, east.peer))))


def test_packets_for_a_connected_host_wait_for_arp_and_keep_their_order(rig):
    for number in range(16):
        rig.west.send(ipv4(dst="10.0.2.10", id=number))
    answer_request(rig.east, "10.0.2.10")
    for number in range(16):
        assert next_data_frame(rig.east) == carry(MAC, rig.east.mac,
                                                  ipv4(dst="10.0.2.10", id=number, ttl=63))
    assert known_macs(rig, "10.0.2.10") == [MAC] and rig.router.drops() == {}


def test_the_first_labelled_packet_waits_for_arp_and_is_switched_and_counted_once(rig):
    rig.api.do("add.label in 100 out 300,201 via 10.0.2.11")
    rig.west.send(ipv4(), 100)
    answer_request(rig.east, "10.0.2.11")
    assert next_data_frame(rig.east) == carry(MAC, rig.east.mac, ipv4(),
                                              [Label(300, 63), Label(201, 63)])
    wait_for_value(lambda: rig.api.row("labels")["packets"], 1)


def test_packets_that_wait_in_vain_or_find_no_room_are_counted(rig):
    for _ in range(20):
        rig.west.send(ipv4(src=rig.west.peer, dst="10.0.2.12"))
    rig.expect_drops({"no-neighbor": 4})
    rig.expect_drops({"no-neighbor": 20})
    assert IcmpError(rig.west).kind == HOST_UNREACHABLE, "RFC 1812 section 4.3.3.1"


def test_a_next_hop_follows_its_neighbors_new_mac(rig):
    rig.api.do("add.label in 100 out 200 via 10.0.2.13")
    for mac in [MAC, NEW_MAC]:
        rig.east.wire.send(request_from(mac, "10.0.2.13", rig.east.address))
        wait_for_value(lambda: known_macs(rig, "10.0.2.13"), [mac])
        rig.west.send(ipv4(), 100)
        assert next_data_frame(rig.east) == carry(mac, rig.east.mac, ipv4(), [Label(200, 63)])


def test_a_neighbor_that_linux_forgets_is_resolved_again(rig):
    linux = rig.router.namespace
    linux.ip(f"neighbor add 10.0.2.14 lladdr {NEW_MAC} dev east nud reachable")
    wait_for_value(lambda: known_macs(rig, "10.0.2.14"), [NEW_MAC])
    linux.ip("neighbor delete 10.0.2.14 dev east")
    wait_until(lambda: NEW_MAC not in known_macs(rig, "10.0.2.14"), "the neighbour to go")
    rig.west.send(ipv4(dst="10.0.2.14"))
    answer_request(rig.east, "10.0.2.14")
    assert next_data_frame(rig.east) == carry(MAC, rig.east.mac, ipv4(dst="10.0.2.14", ttl=63))


def test_arp_does_not_override_a_fixed_neighbor(rig):
    rig.east.wire.send(request_from(NEW_MAC, rig.east.peer, rig.east.address))
    assert Arp(rig.east.wire.receive()[14:]).op == 2
    rig.west.send(ipv4(dst=rig.east.peer))
    rig.east.expect(ipv4(dst=rig.east.peer, ttl=63))


def test_changing_a_fixed_neighbor_changes_every_entry_through_it(rig):
    rig.api.do("add.label in 100 out 200 via 10.0.2.2 count 2")
    rig.api.do(f"set.neighbor address 10.0.2.2 mac {NEW_MAC}")
    for step in range(2):
        rig.west.send(ipv4(), 100 + step)
        rig.east.expect_frame(carry(NEW_MAC, rig.east.mac, ipv4(), [Label(200 + step, 63)]))
    assert ("10.0.2.2", NEW_MAC) in rig.router.namespace.state()["neighbors"]
