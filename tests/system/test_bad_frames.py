"""Short, long-winded and malformed frames. Each is dropped under its own name."""
import random

import pytest

from harness.packets import (DOT1Q, EXPERIMENTAL, IPV4, MPLS, Label, carry, filler, ipv4, ipv6,
                             stack, tag, tagged)
from harness.rig import basic_labels
from harness.waiting import wait_for_value

RIG_OPTIONS = {"type": "tap"}  # Unlike a packet socket, it hands over frames that Linux rejects.
CONFIG = basic_labels() + """
routes = (
  { prefix = "203.0.113.0/24"; via = "10.0.2.2"; },
  { prefix = "100.64.0.0/24"; out = [400]; via = "10.0.2.2"; }
);
"""
BAD = {
    "no-ip-header": (IPV4, b"", "truncated"),
    "cut-ip-header": (IPV4, ipv4()[:19], "truncated"),
    "cut-ip-payload": (IPV4, ipv4()[:99], "truncated"),
    "cut-tag": (DOT1Q, b"\x00", "truncated"),
    "cut-label": (MPLS, stack(100)[:3], "truncated"),
    "cut-ip-under-pop": (MPLS, stack(102) + ipv4()[:99], "truncated"),
    "cut-ip-under-look-below": (MPLS, stack(103) + ipv4()[:19], "truncated"),
    "cut-ipv6-header-under-pop": (MPLS, stack(102) + ipv6()[:39], "truncated"),
    "cut-ipv6-payload-under-pop": (MPLS, stack(102) + ipv6()[:99], "truncated"),
    "ip-version": (IPV4, ipv4(version=5), "bad-ip-header"),
    "ip-header-length": (IPV4, ipv4(ihl=4), "bad-ip-header"),
    "ip-length-inside-header": (IPV4, ipv4(len=19), "bad-ip-header"),
    "ip-checksum": (IPV4, ipv4(chksum=1), "bad-ip-header"),
    "ip-checksum-under-look-below": (MPLS, stack(103) + ipv4(chksum=1), "bad-ip-header"),
    "endless-pops": (MPLS, stack(*[103] * 300, bottom=False), "bad-label-stack"),
    "endless-nulls": (MPLS, stack(*[0] * 300, bottom=False), "bad-label-stack"),
    "endless-alerts": (MPLS, stack(*[1] * 300, bottom=False), "bad-label-stack"),
    "endless-under-swap": (MPLS, stack(*[100] * 300, bottom=False), "bad-label-stack"),
    "no-bottom": (MPLS, stack(100, 100, bottom=False), "bad-label-stack"),
    "33-deep": (MPLS, stack(*[100] * 33) + ipv4(), "bad-label-stack"),
    "unknown-label": (MPLS, stack(999) + ipv4(), "unknown-label"),
    "unknown-label-below": (MPLS, stack(103, 999) + ipv4(), "unknown-label"),
    "not-ip-under-pop": (MPLS, stack(102) + filler(80), "unknown-payload"),
    "not-ip-under-look-below": (MPLS, stack(103) + filler(80), "unknown-payload"),
    "unknown-ethertype": (EXPERIMENTAL, ipv4(), "unknown-ethertype"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_frame_is_dropped_and_counted(rig, name):
    ethertype, payload, reason = BAD[name]
    rig.west.send(payload, ethertype=ethertype)
    rig.expect_dropped(reason)


@pytest.mark.parametrize("label", [100, 102, 103])
def test_a_stack_with_nothing_after_it_is_dropped(rig, label):
    rig.west.send(b"", label)
    wait_for_value(lambda: sum(rig.router.drops().values()), 1)
    assert set(rig.router.drops()) <= {"truncated", "bad-label-stack"}
    rig.expect_silence()


def test_a_frame_for_another_mac_is_neither_switched_nor_routed(rig):
    for labels in ([], [100]):
        rig.west.wire.send(carry("02:00:00:00:01:99", rig.west.peer_mac, ipv4(), labels))
    rig.expect_dropped("not-for-us", 2)


def test_a_short_frame_is_accepted_and_leaves_padded_with_zeros(rig):
    rig.west.send(ipv4(28), 100)
    rig.east.expect(ipv4(28), Label(200, 63))
    rig.west.send(ipv4(28))
    rig.east.expect(ipv4(28, ttl=63))


def test_a_frame_that_a_pop_makes_short_is_padded(rig):
    rig.west.send(ipv4(42), 102)
    rig.east.expect(ipv4(42, ttl=63))


@pytest.mark.parametrize("size, trailer", [(28, 18), (100, 30)])
def test_lengths_come_from_the_ip_header(rig, size, trailer):
    junk = b"\xee" * trailer
    for labels in ([], [102], [103]):
        rig.west.send(ipv4(size) + junk, *labels)
        rig.east.expect(ipv4(size, ttl=63))
    rig.west.send(ipv4(size, dst="100.64.0.9") + junk)
    rig.east.expect(ipv4(size, dst="100.64.0.9", ttl=63), Label(400, 63))
    rig.west.send(ipv6(size + 20) + junk, 102)
    rig.east.expect(ipv6(size + 20, hlim=63))


@pytest.mark.undissected
def test_no_cut_or_damaged_frame_stops_the_router(rig):
    whole = [rig.west.inbound(packet, *labels) for packet in (ipv4(60), ipv6(60)) for labels in (
        [], [100], [102], [0, 103], [1, 101], [Label(100, 1), 777], [Label(103, 1)])]
    whole.append(tagged(tag(10), tag(20), size=10))
    frames = [frame[:length] for frame in whole for length in range(14, len(frame))]
    chance = random.Random(3032)
    for frame in whole * 100:
        at = chance.randrange(12, min(len(frame), 50))
        frames.append(frame[:at] + chance.randbytes(1) + frame[at + 1:])
    for start in range(0, len(frames), 200):
        rig.west.wire.send(*frames[start:start + 200])
        wait_for_value(lambda: rig.router.port("west")["rx-packets"], len(frames[:start + 200]))
    assert min(map(len, rig.east.wire.drain())) >= 60
    rig.west.send(ipv4(), 100)
    rig.east.expect(ipv4(), Label(200, 63))
