"""What guarantees leave is shared evenly, and what exceeds one can be re-marked."""
import itertools

import pytest

from harness.packets import Label, ipv4, ipv6, split_stack, tag, tagged
from harness.tenancy import THREE_PORTS, expect_refusal
from harness.traffic import offer
from harness.waiting import wait_for_value
from test_policing import (ALLOWED, SECONDS, SIZE, add_gold, add_label, by_label, expect_share,
                           limit, stream)

RIG_OPTIONS = THREE_PORTS
CONFIG = "dataplane = { workers = 2; };"
GOLD = "switchlet gold"
ONE_GREEN = "bandwidth 8 burst 130"  # For frames of 114 to 130 bytes, and then no more.


def late_shares(frames):
    """Each label's part of the later half of the frames, when the burst is long spent."""
    late = frames[len(frames) // 2:]
    return {label: len(group) / len(late) for label, group in by_label(late).items()}


@pytest.mark.parametrize("shape", ["false", "true"], ids=["policed", "shaped"])
def test_best_effort_shares_evenly_what_guarantees_leave_and_a_modest_one_gets_all(rig, shape):
    rig.api.do(f"set.port name north shape {shape}")
    add_gold(rig)
    add_label(rig, 1000, f"{GOLD} {limit(0.5)}")
    for label in (1001, 1002, 1003):
        add_label(rig, label, GOLD)
    one, other = rig.side_of_each_worker()
    offer([stream(one, 1000, 0.3), stream(one, 1001, 0.1), stream(one, 1002, 0.8),
           stream(other, 1003, 2.5)], SECONDS)
    frames = rig.north.wire.drain(quiet=0.2)
    assert late_shares(frames) == pytest.approx({1000: 0.3, 1001: 0.1, 1002: 0.3, 1003: 0.3},
                                                abs=0.05)
    assert len(by_label(frames)[1000]) == 0.3 * ALLOWED * SECONDS


def test_a_guarantee_gets_no_more_though_its_switchlet_has_room(rig):
    add_gold(rig, limit(4))
    add_label(rig, 1000, f"{GOLD} {limit()}")
    offer([stream(rig.west, 1000, 2)], SECONDS)
    expect_share(rig.north.wire.drain(quiet=0.2), 1)


def test_best_effort_uses_what_is_held_and_a_flood_costs_a_neighbour_nothing(rig):
    add_gold(rig)
    rig.api.do(f"add.hold {GOLD} name later port north bandwidth {ALLOWED * SIZE * 8}")
    rig.api.do(f"add.switchlet name silver labels 2000-2999 {limit()}")
    add_label(rig, 1000, GOLD)
    add_label(rig, 2000, "switchlet silver")
    offer([stream(rig.west, 1000, 5), stream(rig.west, 2000, 0.95)], SECONDS)
    groups = by_label(rig.north.wire.drain(quiet=0.2))
    expect_share(groups[1000], 1)
    assert len(groups[2000]) == 0.95 * ALLOWED * SECONDS


def test_a_new_rate_takes_hold_under_traffic(rig):
    add_gold(rig, limit(0.5))
    add_label(rig, 1000, GOLD)
    offer([stream(rig.west, 1000, 2)], 0.3)
    rig.api.do(f"set.switchlet name gold {limit()}")
    offer([stream(rig.west, 1000, 2)], SECONDS)
    expect_share(rig.north.wire.drain(quiet=0.2), 1)


def colours(rig, label, count):
    """Sends that many frames of class 5 at once, and gives the runs of classes that come out."""
    def handled():
        row = rig.api.row("labels", {"in": label})
        return row["packets"] + row["dropped"]

    before = handled()
    rig.west.wire.send(*[rig.west.inbound(ipv4(SIZE - 18), Label(label, tc=5))] * count)
    wait_for_value(handled, before + count)
    classes = [split_stack(frame)[0][0].tc for frame in rig.north.wire.drain()]
    return [(value, len(list(run))) for value, run in itertools.groupby(classes)]


@pytest.mark.parametrize("keys, runs", [
    ("", [(5, 10)]), ("exceed remark", [(5, 10), (0, 30)]), ("remark-class 2", [(5, 10), (2, 30)]),
    (f"excess-burst {7 * SIZE}", [(5, 10), (0, 7)]),
    (f"peak 16 peak-burst {25 * SIZE}", [(5, 10), (0, 15)]),
    (f"peak 16 peak-burst {4 * SIZE}", [(5, 4)])])
def test_a_burst_is_green_then_yellow_then_red_as_the_buckets_run_out(rig, keys, runs):
    add_label(rig, 100, f"bandwidth 8 burst {10 * SIZE} {keys}")
    assert colours(rig, 100, 40) == runs


def test_a_context_gives_its_meter_to_each_entry(rig):
    rig.api.do(f"add.context name c bandwidth 8 burst {3 * SIZE} excess-burst {2 * SIZE}"
               " remark-class 1")
    for label in (100, 101):
        add_label(rig, label, "context c")
        assert colours(rig, label, 9) == [(5, 3), (1, 2)]


def test_the_excess_is_best_effort_and_so_stays_within_the_switchlet(rig):
    add_gold(rig, f"bandwidth 16 burst {20 * SIZE}")
    add_label(rig, 1000, f"{GOLD} bandwidth 8 burst {5 * SIZE} exceed remark")
    green, (remarked_class, yellow) = colours(rig, 1000, 40)
    assert (green, remarked_class) == ((5, 5), 0)
    assert 15 <= 5 + yellow <= 20  # The last quarter is kept for entries that are due a turn.
    assert rig.router.drops() == {"switchlet-rate": 35 - yellow}


def test_a_switchlet_is_ahead_of_its_rate_by_twice_its_burst_at_most(rig):
    add_gold(rig, f"bandwidth 16 burst {10 * SIZE}")
    add_label(rig, 1000, GOLD)
    add_label(rig, 1001, f"{GOLD} bandwidth 8 burst {100 * SIZE}")
    [(_, best_effort)], [(_, guaranteed)] = (colours(rig, label, 40) for label in (1000, 1001))
    assert 7 <= best_effort <= 10 and best_effort + guaranteed == 20


def test_two_rates_hold_and_a_single_rate_fills_its_excess_only_from_overflow(rig):
    """Section 3 of RFC 2698 and of RFC 2697."""
    meter = f"{limit(0.5)} remark-class 1"
    add_label(rig, 100, f"{meter} peak {ALLOWED * SIZE * 8} peak-burst {160 * SIZE}")
    add_label(rig, 101, f"{meter} excess-burst {30 * SIZE}")
    offer([stream(rig.west, 100, 2), stream(rig.west, 101, 2)], SECONDS)
    groups = by_label(rig.north.wire.drain(quiet=0.2))

    def of_class(label, value):
        return [frame for frame in groups[label] if split_stack(frame)[0][0].tc == value]

    expect_share(groups[100], 1)
    expect_share(of_class(100, 0), 0.5)
    expect_share(of_class(101, 0), 0.5)
    assert len(of_class(101, 1)) == 30


def test_the_excess_bucket_refills_while_the_committed_one_is_full(rig):
    add_label(rig, 100, f"bandwidth {20 * SIZE * 8} burst {2 * SIZE} excess-burst {3 * SIZE}")
    for _ in range(2):
        assert colours(rig, 100, 9)[:2] == [(5, 2), (0, 3)]
        assert rig.north.wire.drain(quiet=0.4) == []


def test_remarking_sets_the_class_of_the_labels_written_and_no_other(rig):
    rig.api.do(f"add.label in 100 out 300,200 via 10.0.2.2 {ONE_GREEN} remark-class 1")
    for value in (5, 1):
        rig.west.send(ipv4(), Label(100, tc=5), Label(77, tc=6))
        rig.east.expect(ipv4(), Label(300, 63, value), Label(200, 63, value), Label(77, tc=6))


def test_remarking_sets_a_tags_priority_and_drop_eligibility(rig):
    rig.api.do(f"add.vlan port west vid 10 to east {ONE_GREEN} remark-class 1")
    for result in (tag(10, 5), tag(0x1000 | 10, 1)):
        rig.west.wire.send(tagged(tag(10, 5)))
        rig.east.expect_frame(tagged(result))


def test_remarking_sets_the_class_selector_of_ipv4_and_keeps_ecn(rig):
    rig.api.do(f"add.route prefix 203.0.113.0/24 via 10.0.2.2 {ONE_GREEN} remark-class 1")
    for dscp in (46, 8):
        rig.west.send(ipv4(tos=46 << 2 | 2))
        rig.east.expect(ipv4(tos=dscp << 2 | 2, ttl=63))


def test_remarking_sets_the_class_selector_of_popped_ipv6_and_keeps_ecn(rig):
    rig.api.do(f"add.label in 100 via 10.0.2.2 {ONE_GREEN} remark-class 1")
    for dscp in (46, 8):
        rig.west.send(ipv6(tc=46 << 2 | 1, fl=0xabcde), 100)
        rig.east.expect(ipv6(tc=dscp << 2 | 1, fl=0xabcde, hlim=63))


@pytest.mark.parametrize("keys, named", [
    ("burst 3000", "bandwidth"), ("exceed remark", "bandwidth"), ("peak 1M", "bandwidth"),
    ("bandwidth 2M peak 1M", "2M"), ("bandwidth 1M peak 2M excess-burst 3000", "RFC"),
    ("bandwidth 1M peak-burst 3000", "peak"), ("bandwidth 1M exceed drop peak 2M", "drop"),
    ("bandwidth 1M remark-class 8", "remark-class"), ("bandwidth 1M context c", "context")])
def test_a_guarantee_that_contradicts_itself_is_refused(rig, keys, named):
    expect_refusal(rig, rig.api, f"add.label in 100 via 10.0.2.2 {keys}", named)
