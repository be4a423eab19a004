"""On a shaped port, what exceeds a rate waits."""
import socket
import statistics
import struct
import time

import pytest

from harness.packets import Label, ipv4
from harness.tenancy import transact
from harness.traffic import offer
from harness.waiting import wait_for_value
from test_policing import (ALLOWED, SECONDS, SIZE, add_gold, add_label, by_label, limit, stream,
                           tcp_flow_through_gold)

RIG_OPTIONS = {"ports": {"west": "", "east": "", "north": "shape = true;"}}
CONFIG = "dataplane = { workers = 2; };"
GOLD = "switchlet gold"
QUEUE = ALLOWED // 10  # Frames in 100 ms.


def numbered(rig, label, count):
    return [rig.west.inbound(ipv4(SIZE - 18, id=number), label) for number in range(count)]


def numbers(frames):
    return [int.from_bytes(frame[22:24], "big") for frame in frames]


def send_at_once(rig, frames):
    with rig.router.frozen():
        rig.west.wire.send(*frames)


def test_the_rates_of_a_switchlet_and_of_a_guarantee_hold_over_two_workers(rig):
    add_gold(rig)
    add_label(rig, 1000, GOLD)
    add_label(rig, 100, limit())
    offer([stream(side, label, 1) for side in rig.side_of_each_worker() for label in (100, 1000)],
          SECONDS)
    groups = by_label(rig.north.wire.drain(quiet=0.2))
    for label in (100, 1000):
        gaps = [b.time - a.time for a, b in zip(groups[label], groups[label][20:])]
        assert 20 / statistics.median(gaps) == pytest.approx(ALLOWED, rel=0.02)


@pytest.mark.parametrize("keys", ["", limit(), f"{limit(0.25)} exceed remark"],
                         ids=["best effort", "guaranteed", "re-marked"])
def test_a_burst_leaves_whole_in_order_and_spread_out(rig, keys):
    add_gold(rig)
    add_label(rig, 1000, f"{GOLD} {keys}")
    frames = numbered(rig, 1000, 16)
    start = time.time()
    send_at_once(rig, frames)
    out = rig.north.wire.drain(quiet=0.2)
    assert numbers(out) == list(range(16))
    assert all(frame.time - start > (number - 1) / ALLOWED for number, frame in enumerate(out))


@pytest.mark.parametrize("depth, held, reason", [
    (160, QUEUE, "shaper-full"), (10, 10, "entry-rate")])
def test_a_queue_holds_the_burst_or_100_ms_whichever_is_less(rig, depth, held, reason):
    add_label(rig, 100, f"bandwidth {ALLOWED * SIZE * 8} burst {depth * SIZE}")
    send_at_once(rig, numbered(rig, 100, 100))
    passed = len(rig.north.wire.drain(quiet=0.2))
    assert held <= passed <= held + 3
    assert rig.router.drops() == {reason: 100 - passed}


def test_best_effort_may_queue_for_50_ms_and_past_that_only_in_its_turn(rig):
    add_gold(rig)
    add_label(rig, 1000, GOLD)
    add_label(rig, 1001, GOLD)
    offer([stream(rig.west, 1000, 2)], 0.2)  # Rounds go by, in which 1001 sends nothing.
    rig.north.wire.drain(quiet=0.2)
    send_at_once(rig, numbered(rig, 1000, 100) + numbered(rig, 1001, 5))
    groups = by_label(rig.north.wire.drain(quiet=0.2))
    assert QUEUE / 2 <= len(groups[1000]) < QUEUE and len(groups[1001]) == 5


def test_a_guarantee_and_a_neighbour_do_not_wait_behind_best_effort(rig):
    add_gold(rig)
    add_label(rig, 1000, GOLD)
    add_label(rig, 1001, f"{GOLD} {limit(0.25)}")
    add_label(rig, 100)
    send_at_once(rig, numbered(rig, 1000, 20) + numbered(rig, 1001, 1) + numbered(rig, 100, 1))
    groups = by_label(rig.north.wire.drain(quiet=0.2))
    assert max(groups[1001][0].time, groups[100][0].time) < groups[1000][-1].time


def queue_up(rig):
    """Leaves most of 36 frames waiting, for up to 90 ms."""
    add_gold(rig)
    add_label(rig, 1000, f"{GOLD} {limit()}")
    rig.west.wire.send(*numbered(rig, 1000, 36))
    wait_for_value(lambda: rig.api.row("labels")["packets"], 36)


def test_switching_it_off_sends_what_waits_in_order_and_it_can_be_switched_on_again(rig):
    queue_up(rig)
    rig.api.do("set.port name north shape false")
    assert numbers(rig.north.wire.drain(quiet=0.2)) == list(range(36))
    rig.api.do("set.port name north shape true")
    send_at_once(rig, numbered(rig, 1000, 100))
    assert len(rig.north.wire.drain(quiet=0.2)) <= QUEUE + 3


def test_switching_it_on_and_off_under_traffic_keeps_every_frame_and_the_order(rig):
    add_gold(rig, limit(10))
    add_label(rig, 1000, GOLD)
    frames = numbered(rig, 1000, 200)
    for start in range(0, 200, 20):
        rig.west.wire.send(*frames[start:start + 20])
        rig.api.call("set.port", {"name": "north", "shape": start % 40 != 0})
    assert numbers(rig.north.wire.drain(quiet=0.2)) == list(range(200))


@pytest.mark.parametrize("keys, change", [
    ("", "set.switchlet name gold"), (limit(0.5), "set.label in 1000")],
    ids=["best effort", "guaranteed"])
def test_a_new_rate_keeps_the_order_of_what_waits(rig, keys, change):
    frames = numbered(rig, 1000, 24)
    add_gold(rig, limit(2 if keys else 1))
    add_label(rig, 1000, f"{GOLD} {keys}")
    rig.west.wire.send(*frames[:16])
    wait_for_value(lambda: rig.api.row("labels")["packets"], 16)
    rig.api.do(f"{change} bandwidth {2 * ALLOWED * SIZE * 8}")
    rig.west.wire.send(*frames[16:])
    assert numbers(rig.north.wire.drain(quiet=0.2)) == list(range(24))


@pytest.mark.parametrize("more", [[], ["del.neighbor address 10.0.3.2", "del.port name north"]],
                         ids=["switchlet", "port"])
def test_deleting_with_frames_queued_loses_track_of_none(rig, more):
    queue_up(rig)
    transact(rig.api, "del.label in 1000", "del.switchlet name gold", *more)
    assert len(rig.north.wire.drain(quiet=0.2)) + sum(rig.router.drops().values()) == 36
    rig.reset()
    rig.attach(rig.north)
    add_label(rig, 100, limit())
    rig.west.send(ipv4(), 100)
    rig.north.expect(ipv4(), Label(100, 63))


def segments_resent_and_sent(connection):
    info = connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 140)
    total_retrans, segs_out = 100, 136  # Offsets in struct tcp_info.
    return [struct.unpack_from("I", info, at)[0] for at in (total_retrans, segs_out)]


def test_tcp_runs_near_its_rate_with_hardly_any_retransmissions_after_slow_start(network):
    rate, seconds = 10_000_000, 3
    with tcp_flow_through_gold(network, rate, seconds, "shape = true;") as (sender, receiver):
        start, received = time.monotonic(), 0
        while time.monotonic() - start < 1:
            received += len(receiver.recv(1 << 20))
        before = segments_resent_and_sent(sender)
        while (elapsed := time.monotonic() - start) < seconds:
            received += len(receiver.recv(1 << 20))
        resent, sent = (now - then for now, then in zip(segments_resent_and_sent(sender), before))
    assert 0.93 < received * 8 * 1514 / 1448 / elapsed / rate < 1.02
    assert resent < 0.005 * sent
