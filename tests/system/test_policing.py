"""Switchlets and entries held to their rates.

The rates are low and the buckets deep, so that a busy machine can stall the sender or the router
for a while without costing a frame or a token.
"""
import collections
import concurrent.futures
import contextlib
import socket
import time

import pytest

from harness.packets import ipv4, split_stack, tag, tagged
from harness.traffic import offer, tcp_connection
from harness.waiting import wait_for_value

RIG_OPTIONS = {"ports": {"west": "", "east": "", "north": ""}}
CONFIG = "dataplane = { workers = 2; };"
ALLOWED = 400  # Frames a second.
DEPTH = 160  # Frames.
SECONDS = 2.0
SIZE = 500
LONGEST_DEFAULT_BURST = 0.5  # Seconds.


def limit(share=1.0, size=SIZE):
    """The keys that let a share of ALLOWED through."""
    return f"bandwidth {round(ALLOWED * share * size * 8)} burst {round(DEPTH * share * size)}"


def add_label(rig, label, keys="", via="10.0.3.2"):
    rig.api.do(f"add.label in {label} out {label} via {via} {keys}")


def add_gold(rig, keys=limit()):
    rig.api.do(f"add.switchlet name gold labels 1000-1999 {keys}")


def stream(side, label, share, size=SIZE):
    return side.wire, side.inbound(ipv4(size - 18), label), ALLOWED * share


def by_label(frames):
    groups = collections.defaultdict(list)
    for frame in frames:
        groups[split_stack(frame)[0][0].value].append(frame)
    return groups


def share_passed(frames, expected):
    """The rate, as a share of ALLOWED, from kernel timestamps after the burst is spent.

    A stall only ever delays frames. So the rate is taken between the two frames, one early and
    one late, that are least delayed against a clock that ticks at the expected rate.
    """
    times = [frame.time for frame in frames]
    spent = len(times) * 2 // 5
    window = (len(times) - spent) // 4

    def least_delayed(start):
        return min(range(start, start + window), key=lambda i: times[i] - i / (ALLOWED * expected))

    first, last = least_delayed(spent), least_delayed(len(times) - window)
    return (last - first) / (times[last] - times[first]) / ALLOWED


def expect_share(frames, share):
    assert share_passed(frames, share) == pytest.approx(share, rel=0.01)


def test_twice_the_rate_is_cut_to_within_one_percent_at_each_size(rig):
    """Two labels are pushed, since it is the frame as it leaves that counts."""
    sizes = [64, 512, 1500]
    for size in sizes:
        rig.api.do(f"add.switchlet name s{size} labels {size}-{size} {limit(size=size)}")
        rig.api.do(f"add.label in {size} out {size},16,17 via 10.0.3.2 switchlet s{size}")
    offer([stream(rig.west, size, 2, size - 8) for size in sizes], SECONDS)
    groups = by_label(rig.north.wire.drain(quiet=0.2))
    for size in sizes:
        assert {len(frame) for frame in groups[size]} == {size}
        expect_share(groups[size], 1)
        row = rig.api.row("labels", {"in": size})
        assert row["bytes"] == size * row["packets"]
        assert row["packets"] + row["dropped"] == 2 * ALLOWED * SECONDS
    assert rig.router.drops() == {
        "switchlet-rate": sum(row["dropped"] for row in rig.api.show("labels"))}


def test_one_switchlet_fed_through_two_workers_obeys_the_rate_in_sum(rig):
    one, other = rig.side_of_each_worker()
    assert one is not other
    add_gold(rig)
    add_label(rig, 1000, "switchlet gold")
    offer([stream(one, 1000, 1), stream(other, 1000, 1)], SECONDS)
    expect_share(rig.north.wire.drain(quiet=0.2), 1)


def test_a_switchlets_rate_holds_on_each_port_by_itself(rig):
    add_gold(rig)
    add_label(rig, 1000, "switchlet gold")
    add_label(rig, 1001, "switchlet gold", via="10.0.2.2")
    offer([stream(rig.west, 1000, 2), stream(rig.west, 1001, 2)], SECONDS)
    for side in (rig.north, rig.east):
        expect_share(side.wire.drain(quiet=0.2), 1)


def test_labels_routes_and_vlans_are_each_held_to_their_own_bandwidth(rig):
    add_label(rig, 100, limit())
    rig.api.do(f"add.route prefix 203.0.113.0/24 via 10.0.2.2 {limit()}")
    rig.api.do(f"add.vlan port east vid 10 to west {limit()}")
    offer([stream(rig.west, 100, 2),
           (rig.west.wire, rig.west.inbound(ipv4(SIZE - 14)), 2 * ALLOWED),
           (rig.east.wire, tagged(tag(10), size=SIZE - 18), 2 * ALLOWED)], SECONDS)
    for side in rig.sides:
        expect_share(side.wire.drain(quiet=0.2), 1)
    assert list(rig.router.drops()) == ["entry-rate"]


def test_a_guaranteed_entry_loses_nothing_and_others_get_what_it_leaves(rig):
    add_gold(rig)
    add_label(rig, 1000, f"switchlet gold {limit(0.75)}")
    add_label(rig, 1001, "switchlet gold")
    one, other = rig.side_of_each_worker()
    offer([stream(one, 1000, 0.5), stream(other, 1001, 2)], SECONDS)
    frames = rig.north.wire.drain(quiet=0.2)
    assert len(by_label(frames)[1000]) == 0.5 * ALLOWED * SECONDS
    expect_share(frames, 1)


def test_default_is_held_to_what_switchlets_leave_of_the_port(rig):
    rig.api.do(f"set.port name north bandwidth {3 * ALLOWED * SIZE * 8}")
    add_gold(rig, limit(2))
    add_label(rig, 100)
    add_label(rig, 1000, "switchlet gold")
    start = time.monotonic()
    offer([stream(rig.west, 100, 2), stream(rig.west, 1000, 1)], SECONDS)
    groups = by_label(rig.north.wire.drain())
    assert len(groups[1000]) == ALLOWED * SECONDS
    # The default bucket may be too shallow to outlast a stall, so the lower bound is loose.
    longest = time.monotonic() - start + LONGEST_DEFAULT_BURST
    assert SECONDS / 2 < len(groups[100]) / ALLOWED <= longest


def test_a_burst_passes_up_to_the_buckets_depth_and_a_new_rate_applies_at_once(rig):
    add_gold(rig, f"bandwidth 8 burst {20 * SIZE}")
    add_label(rig, 1000, "switchlet gold")
    _, frame, _ = stream(rig.west, 1000, 1)
    rig.west.wire.send(*[frame] * 50)
    rig.expect_drops({"switchlet-rate": 30})
    rig.api.call("set.switchlet", {"name": "gold", "bandwidth": None, "burst": None})
    rig.west.wire.send(*[frame] * 50)
    wait_for_value(lambda: rig.api.row("labels")["packets"], 70)


@contextlib.contextmanager
def tcp_flow_through_gold(network, rate, seconds, east_options=""):
    """Yields both ends of a connection whose sender has twice what the rate lets through."""
    router = network.router()
    left = network.host(router, "dev1", "10.0.1.2/24", "10.0.1.1")
    right = network.host(router, "dev2", "10.0.2.2/24", "10.0.2.1")
    router.start(f"""
        ports = ( {{ name = "west"; type = "af_xdp"; device = "dev1"; address = "10.0.1.1/24"; }},
                  {{ name = "east"; type = "af_xdp"; device = "dev2"; address = "10.0.2.1/24";
                     {east_options} }} );
        switchlets = ( {{ name = "gold"; bandwidth = {rate}; }} );
        routes = ( {{ prefix = "10.0.2.2/32"; via = "10.0.2.2"; switchlet = "gold"; }} );""")
    with (tcp_connection(left, right, "10.0.2.2") as (sender, receiver),
          concurrent.futures.ThreadPoolExecutor(1) as pool):
        pool.submit(sender.sendall, bytes(rate * seconds // 4))
        yield sender, receiver
        sender.shutdown(socket.SHUT_RDWR)


def test_the_default_burst_lets_one_tcp_flow_get_near_the_rate(network):
    rate, seconds = 10_000_000, 4
    with tcp_flow_through_gold(network, rate, seconds) as (_, receiver):
        start, received = time.monotonic(), 0
        while (elapsed := time.monotonic() - start) < seconds:
            received += len(receiver.recv(1 << 20))
    on_the_wire = received * 8 * 1514 / 1448
    assert 0.8 * rate * elapsed < on_the_wire < rate * (elapsed + LONGEST_DEFAULT_BURST)
