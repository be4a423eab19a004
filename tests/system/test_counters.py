"""Packets and bytes of entries and ports, and the names of drops."""
import re

import pytest

from harness.packets import ipv4, tag, tagged
from harness.paths import ROOT
from harness.waiting import wait_for_value

RIG_OPTIONS = {"ports": {"west": "", "east": "", "north": ""}}
CONFIG = """
dataplane = { workers = 2; };
labels = (
  { in = 100; out = [300, 200]; via = "10.0.3.2"; },
  { in = 101; out = [201]; via = "10.0.3.2"; },
  { in = 102; via = "10.0.3.2"; }
);
routes = ( { prefix = "203.0.113.0/24"; out = [400]; via = "10.0.3.2"; } );
vlans = ( { port = "west"; vid = 10; to = "north"; pop = 1; } );
"""
ENTRIES = {"label": ("labels", {"in": 100}), "route": ("routes", {"prefix": "203.0.113.0/24"}),
           "vlan": ("vlans", {"vid": 10})}


def counts(rig, kinds, match):
    row = rig.api.row(kinds, match)
    return row["packets"], row["bytes"]


def use_each_entry(rig):
    rig.west.send(ipv4(100), 100)
    rig.west.send(ipv4(200))
    rig.west.wire.send(tagged(tag(10), size=300))
    return sum(len(rig.north.wire.receive()) for _ in range(3))


@pytest.mark.parametrize("entry, size", [("label", 122), ("route", 218), ("vlan", 314)])
def test_an_entry_counts_its_frames_as_they_leave(rig, entry, size):
    use_each_entry(rig)
    use_each_entry(rig)
    wait_for_value(lambda: counts(rig, *ENTRIES[entry]), (2, 2 * size))
    assert counts(rig, "labels", {"in": 101}) == (0, 0)


def test_padding_is_counted(rig):
    rig.west.send(ipv4(28), 102)
    wait_for_value(lambda: counts(rig, "labels", {"in": 102}), (1, 60))


def test_an_entry_does_not_count_what_it_does_not_forward(rig):
    rig.west.send(ipv4(1496, flags="DF", frag=1), 100)
    rig.expect_dropped("too-big")
    assert counts(rig, *ENTRIES["label"]) == (0, 0)


def test_a_port_counts_each_direction_and_their_sum(rig):
    sent = use_each_entry(rig)
    rig.north.send(ipv4(100), 999)
    keys = ["rx-packets", "rx-bytes", "tx-packets", "tx-bytes", "packets", "bytes"]
    wait_for_value(lambda: [rig.router.port("north")[key] for key in keys],
                   [1, 118, 3, sent, 4, 118 + sent])


def test_the_counts_of_two_workers_are_added(rig):
    for side in rig.side_of_each_worker():
        for label in [101] * 50 + [999]:
            side.send(ipv4(), label)
    wait_for_value(lambda: counts(rig, "labels", {"in": 101}), (100, 11800))
    rig.expect_drops({"unknown-label": 2})


def test_clear_zeroes_every_counter_and_counting_goes_on(rig):
    rig.west.send(ipv4(), 999)
    use_each_entry(rig)
    wait_for_value(lambda: rig.router.port("north")["tx-packets"], 3)
    assert rig.api.call("clear.counters") == {}
    for kinds in ["labels", "routes", "vlans", "ports", "drops"]:
        assert {(row["packets"], row.get("bytes", 0)) for row in rig.api.show(kinds)} == {(0, 0)}
    use_each_entry(rig)
    wait_for_value(lambda: counts(rig, *ENTRIES["label"]), (1, 122))


@pytest.mark.parametrize("entry", ENTRIES)
def test_an_entry_that_is_added_again_starts_from_zero(rig, entry):
    kinds, match = ENTRIES[entry]
    use_each_entry(rig)
    rig.api.call(f"del.{entry}", {**match, "port": "west"} if entry == "vlan" else match)
    rig.api.call("reload")
    assert counts(rig, kinds, match) == (0, 0)


def test_counters_outlast_changes_to_their_entry_and_to_others(rig):
    use_each_entry(rig)
    rig.api.do("set.label in 100 out 555")
    rig.api.do("add.label in 5000 out 5000 via 10.0.3.2 count 100000")
    rig.api.do("add.vlan port east vid 1 mac 02:00:00:00:00:00 to north count 10000")
    rig.api.do("add.route prefix 100.64.0.0/32 via 10.0.3.2 count 2000")
    assert [counts(rig, *entry)[0] for entry in ENTRIES.values()] == [1, 1, 1]


def test_the_drop_reasons_are_those_that_are_documented(rig):
    table = (ROOT / "docs/forwarding.md").read_text().split("| Reason |")[1].split("\n\n")[0]
    assert (sorted(row["reason"] for row in rig.api.show("drops"))
            == sorted(re.findall(r"^\| `([a-z-]+)`", table, re.MULTILINE)))
