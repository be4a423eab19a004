"""OSPF in the real daemon, against a neighbour whose packets scapy makes."""
import hashlib
import hmac
import re
import struct
import time

import pytest
from scapy.contrib.ospf import (OSPF_DBDesc, OSPF_Hdr, OSPF_Hello, OSPF_Link, OSPF_LSUpd,
                                OSPF_Router_LSA)
from scapy.layers.inet import IP
from scapy.layers.l2 import Ether
from scapy.packet import Raw

from harness.packets import ipv4
from harness.rig import ROUTER_ID, Rig
from harness.waiting import wait_for_value, wait_until

CONFIG = 'ospf = { network = "point-to-point"; hello-interval = 1; dead-interval = 60; };'
PEER_ID = "10.255.0.2"
PROTOCOL = 89
FIRST, MORE, MASTER = 4, 2, 1
APAD = bytes.fromhex("878fe1f3")


def frame(side, packet, source=None):
    return bytes(Ether(src=side.peer_mac, dst="01:00:5e:00:00:05")
                 / IP(src=source or side.peer, dst="224.0.0.5", ttl=1, proto=PROTOCOL)
                 / Raw(bytes(packet)))


def send(side, *packets):
    side.wire.send(*(frame(side, packet) for packet in packets))


def header(**fields):
    return OSPF_Hdr(**{"src": PEER_ID, **fields})


def hello(dead=60, neighbors=(ROUTER_ID,), **fields):
    return header(**fields) / OSPF_Hello(hellointerval=1, deadinterval=dead, options=2,
                                         neighbors=list(neighbors))


def router_lsa(**fields):
    links = [OSPF_Link(id=ROUTER_ID, data="10.0.1.2", type=1, metric=1),
             OSPF_Link(id="192.0.2.0", data="255.255.255.0", type=3, metric=5)]
    return OSPF_Router_LSA(id=PEER_ID, adrouter=PEER_ID, linklist=links, **fields)


def states(rig):
    return [row["state"] for row in rig.api.show("ospf.neighbors")]


def adjoin(rig, side, dead=60):
    wait_until(lambda: all(row["state"] != "down" for row in rig.api.show("ospf.ports")), "OSPF")
    send(side, hello(dead))
    wait_until(lambda: "exstart" in states(rig), "the neighbour")
    send(side, header() / OSPF_DBDesc(options=2, dbdescr=FIRST | MORE | MASTER, ddseq=1),
         header() / OSPF_DBDesc(options=2, dbdescr=MASTER, ddseq=2))
    wait_for_value(lambda: set(states(rig)), {"full"})


def next_packet(side):
    """The next OSPF packet that the router sends, with its IP header."""
    while True:
        received = Ether(side.wire.receive())
        if IP in received and received[IP].proto == PROTOCOL:
            return received[IP]


@pytest.fixture
def fresh(rig):
    """The module's router, with OSPF just started."""
    rig.api.call("del.ospf")
    wait_for_value(lambda: rig.api.show("ospf.ports"), [])
    rig.reset()
    wait_until(lambda: rig.api.show("ospf.ports"), "OSPF")
    return rig


def expect_rejected(rig, packet, reason, value):
    """It is dropped and counted each time, and logged once with its sender and the bad value."""
    start = len(rig.router.log())
    send(rig.west, packet, packet, packet)
    wait_for_value(lambda: rig.router.drops().get(reason), 3)
    rig.router.allow_log(reason)
    [line] = re.findall(f".*{reason}.*", rig.router.log()[start:])
    assert rig.west.peer in line and value in line


def test_a_hello_goes_one_hop_to_all_routers_as_internetwork_control(fresh):
    packet = next_packet(fresh.west)
    assert (packet.src, packet.dst, packet.ttl, packet.tos) == ("10.0.1.1", "224.0.0.5", 1, 0xc0)
    assert packet[OSPF_Hdr].src == ROUTER_ID and packet[OSPF_Hello].deadinterval == 60


def test_equal_cost_routes_reach_the_dataplane_and_linux_and_go_with_the_neighbour(fresh):
    def linux():
        return fresh.router.namespace.run("ip", "route", "show", "192.0.2.0/24").stdout

    adjoin(fresh, fresh.west)
    adjoin(fresh, fresh.east)
    send(fresh.west, header() / OSPF_LSUpd(lsalist=[router_lsa()]))
    wait_until(lambda: "10.0.1.2" in linux() and "10.0.2.2" in linux(), "both next hops")
    send(fresh.west, hello(neighbors=()))
    wait_until(lambda: "10.0.1.2" not in linux() and "10.0.2.2" in linux(), "one next hop")
    fresh.west.send(ipv4(dst="192.0.2.7"))
    wait_until(lambda: any(b"\xc0\x00\x02\x07" in sent[30:34] for sent in fresh.east.wire.drain()),
               "the packet")
    send(fresh.east, hello(neighbors=()))
    wait_for_value(linux, "")


@pytest.mark.parametrize("packet, reason, value", [
    (bytes(hello())[:23], "ospf-bad-length", "23 bytes"),
    (hello(len=500), "ospf-bad-length", "500"),
    (hello(len=8), "ospf-bad-length", "is 8"),
    (header(type=1) / Raw(bytes(18)), "ospf-bad-length", "42"),
    (header() / OSPF_LSUpd(lsacount=9, lsalist=[router_lsa()]), "ospf-bad-length", "76"),
    (header() / OSPF_LSUpd(lsalist=[router_lsa(len=4)]), "ospf-bad-length", "76"),
    (hello(chksum=0x1234), "ospf-bad-checksum", "0x1234"),
    (hello(version=3), "ospf-bad-version", "is 3"),
    (header(type=6), "ospf-bad-type", "is 6"),
    (hello(area="0.0.0.9"), "ospf-area-mismatch", "0.0.0.9"),
    (hello(src=ROUTER_ID), "ospf-bad-router-id", ROUTER_ID),
    (hello(src="10.255.0.77"), "ospf-too-many-neighbors", "10.255.0.77"),
    (hello(authtype=1), "ospf-authentication-mismatch", "type is 1"),
    (hello(dead=61), "ospf-interval-mismatch", "61"),
    (header() / OSPF_DBDesc(mtu=9000), "ospf-mtu-mismatch", "9000"),
    (header() / OSPF_LSUpd(lsalist=[router_lsa(chksum=0x4321)]), "ospf-bad-lsa-checksum", "0x4321"),
    (header() / OSPF_LSUpd(lsalist=[router_lsa(linkcount=3)]), "ospf-bad-lsa", PEER_ID),
    (header() / OSPF_LSUpd(lsalist=[router_lsa(type=6)]), "ospf-bad-lsa-type", "type 6"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_packet_is_dropped_counted_and_logged_once(fresh, packet, reason, value):
    adjoin(fresh, fresh.west)
    expect_rejected(fresh, packet, reason, value)
    assert states(fresh) == ["full"]
    assert {row["router"] for row in fresh.api.show("ospf.database")} == {ROUTER_ID}


def digest(algorithm, secret, packet):
    """RFC 2328 appendix D.4.3, and RFC 5709 section 3.3."""
    if algorithm == "md5":
        return hashlib.md5(packet + secret.ljust(16, b"\0")).digest()
    name = algorithm.removeprefix("hmac-").replace("-", "")
    length = hashlib.new(name).digest_size
    key = hashlib.new(name, secret).digest() if len(secret) > length else secret
    return hmac.digest(key, packet + APAD * (length // 4), name)


def signed(algorithm, secret, sequence, body=hello().payload):
    packet = bytes(header(authtype=2, chksum=0) / body)
    length = len(digest(algorithm, secret, b""))
    packet = packet[:16] + struct.pack("!HBBI", 0, 7, length, sequence) + packet[24:]
    return packet + digest(algorithm, secret, packet)


@pytest.mark.parametrize("algorithm, secret", [
    ("md5", b"secret"), ("hmac-sha-1", b"secret"), ("hmac-sha-256", b"secret"),
    ("hmac-sha-384", b"secret"), ("hmac-sha-512", b"secret"), ("hmac-sha-256", b"long" * 10)])
def test_digests_agree_with_hashlib_and_stop_forgery_and_replay(fresh, algorithm, secret):
    fresh.api.do(f"add.ospf-key id 7 algorithm {algorithm} secret {secret.decode()}")
    wait_until(lambda: "key" in fresh.api.show("ospf.ports")[0], "the key")
    expect_rejected(fresh, signed(algorithm, b"guess", 100), "ospf-bad-digest", "key 7")
    assert states(fresh) == []
    fresh.west.wire.drain(quiet=0)
    send(fresh.west, signed(algorithm, secret, 100))
    sent = next_packet(fresh.west).original[20:]
    length = int.from_bytes(sent[2:4], "big")
    assert sent[length:] == digest(algorithm, secret, sent[:length])
    wait_for_value(lambda: states(fresh), ["exstart"])
    expect_rejected(fresh, signed(algorithm, secret, 99), "ospf-replayed", "99")


def test_a_signed_hello_may_overtake_the_senders_other_packets(fresh):
    opening = OSPF_DBDesc(options=2, dbdescr=FIRST | MORE | MASTER, ddseq=1)
    fresh.api.do("add.ospf-key id 7 algorithm md5 secret secret")
    wait_until(lambda: "key" in fresh.api.show("ospf.ports")[0], "the key")
    send(fresh.west, signed("md5", b"secret", 100), signed("md5", b"secret", 102))
    wait_for_value(lambda: sum(row["received"] for row in fresh.api.show("ospf.ports")), 2)
    send(fresh.west, signed("md5", b"secret", 101, opening))
    wait_for_value(lambda: states(fresh), ["exchange"])
    expect_rejected(fresh, signed("md5", b"secret", 100, opening), "ospf-replayed", "after 101")


def test_a_simple_password_must_match(fresh):
    fresh.api.do("add.ospf-key id 1 algorithm simple secret password")
    wait_until(lambda: "key" in fresh.api.show("ospf.ports")[0], "the key")
    wrong, right = (hello(authtype=1, authdata=int.from_bytes(word, "big"))
                    for word in (b"passw0rd", b"password"))
    expect_rejected(fresh, wrong, "ospf-bad-password", "password")
    send(fresh.west, right)
    wait_for_value(lambda: states(fresh), ["exstart"])


def test_a_clean_stop_flushes_the_router_lsa_and_lists_no_neighbours(network):
    rig = Rig(network, CONFIG).start()
    adjoin(rig, rig.west)
    rig.router.stop()
    *_, update, last = [sent for sent in map(Ether, rig.west.wire.drain()) if OSPF_Hdr in sent]
    assert [(lsa.id, lsa.age) for lsa in update.lsalist] == [(ROUTER_ID, 3600)]
    assert last[OSPF_Hello].neighbors == []


def test_a_flood_of_junk_does_not_bring_the_adjacency_down(fresh):
    fresh.api.do("set.ospf dead-interval 2")
    adjoin(fresh, fresh.west, dead=2)
    fresh.router.allow_log("dropped a packet")
    start = len(fresh.router.log())
    junk = [frame(fresh.west, hello(2, src=f"10.9.0.{host}"), f"10.0.1.{host}")
            for host in range(3, 200)]
    junk += [frame(fresh.west, header(type=4, chksum=1) / Raw(bytes(1000)))] * 50
    good = frame(fresh.west, hello(2))
    end = time.monotonic() + 3
    while time.monotonic() < end:
        fresh.west.wire.send(good, *junk * 10)
        time.sleep(0.05)
    assert states(fresh) == ["full"] and "OSPF neighbour" not in fresh.router.log()[start:]
    assert fresh.router.drops()["ospf-too-many-neighbors"] > 1000
    assert fresh.router.log()[start:].count("\n") <= 33
