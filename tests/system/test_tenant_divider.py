"""Dividing the router: shares, holds, contexts and caps, and changing them under traffic."""
import pytest

from harness.api import ApiError
from harness.packets import Label, ipv4
from harness.tenancy import SWITCHLETS, expect_refusal, socket_of, tenant, transact
from harness.traffic import lossless

RIG_OPTIONS = {"ports": {"west": "", "east": 'bandwidth = "100M";', "north": ""}}
CONFIG = SWITCHLETS
EAST = "via 10.0.2.2"


@pytest.fixture
def gold(rig):
    with tenant(rig, "gold") as client:
        yield client


def share(rig, switchlet="gold", port="east"):
    return rig.api.row("shares", {"switchlet": switchlet, "port": port})


def booked(rig):
    return share(rig)["reserved"] / 1e6, share(rig)["held"] / 1e6


def swap(rig, label):
    return rig.west.inbound(ipv4(), label), rig.east.outbound(ipv4(), Label(label, 63))


def test_resizing_a_switchlet_loses_none_of_its_packets(rig, gold):
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    gold.do(f"add.label in 1001 out 1001 {EAST} bandwidth 20M")
    with lossless(rig.west.wire, rig.east.wire, [swap(rig, 1000), swap(rig, 1001)]):
        for _ in range(20):
            for keys in ("bandwidth 80M", "labels 900-1500", "ports west,east,north",
                         "bandwidth 40M labels 1000-1999 ports west,east"):
                assert rig.api.do(f"set.switchlet name gold {keys}") == {"changed": 1}
    assert rig.router.drops() == {}


def test_a_neighbour_that_comes_and_goes_under_traffic_costs_no_packet(rig, gold):
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    with lossless(rig.west.wire, rig.east.wire, [swap(rig, 1000)], [swap(rig, 3000)[0]]):
        for _ in range(30):
            transact(rig.api, "add.switchlet name bronze labels 3000-3999 bandwidth 1M",
                     f"add.label in 3000 out 3000 {EAST} switchlet bronze bandwidth 500k")
            transact(rig.api, "del.switchlet name bronze", "del.label in 3000")
    assert gold.row("labels")["dropped"] == 0


def test_deleting_a_switchlet_removes_its_socket_and_all_that_its_tenant_made(rig, gold):
    transact(gold, "add.context name c bandwidth 1M", "add.hold name h port east bandwidth 2M",
             f"add.label in 1000 out 1000 {EAST} context c hold h", f"add.filter name f {EAST}")
    rig.expect_swap(1000, 1000)
    rig.api.do("del.switchlet name gold")
    assert gold.read() is None and not socket_of(rig, "gold").exists()
    assert not any(rig.api.show(kinds) for kinds in ("labels", "filters", "contexts", "holds"))
    rig.west.send(ipv4(), 1000)
    rig.expect_dropped("unknown-label")


def test_a_refused_deletion_leaves_the_tenant_all_that_it_had(rig, gold):
    gold.do(f"add.label in 1000 out 1000 {EAST} bandwidth 1M")
    rig.api.do(f"add.label in 1001 {EAST} switchlet gold")
    expect_refusal(rig, rig.api, "del.switchlet name gold", "1001")
    assert len(gold.show("labels")) == 2
    rig.expect_swap(1000, 1000)


def test_a_newcomer_inherits_no_counters_or_tokens(rig, gold):
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    rig.expect_swap(1000, 1000)
    rig.api.do("del.switchlet name gold")
    rig.api.do("add.switchlet name bronze labels 1000-1999 bandwidth 8 burst 236")
    rig.api.do(f"add.label in 1000 out 1000 {EAST} switchlet bronze")
    assert share(rig, "bronze")["packets"] == 0
    rig.west.wire.send(*[swap(rig, 1000)[0]] * 10)
    rig.expect_drops({"switchlet-rate": 8})


@pytest.mark.parametrize("command, named", [
    ("set.switchlet name gold bandwidth 29M", "does not fit"),
    ("set.switchlet name gold labels 1001-1999", "1000"),
    ("set.switchlet name gold out-labels 1000-1499", "1500"),
    ("set.switchlet name gold ports west", "east"),
    ("set.switchlet name gold max-entries 1", "max-entries"),
    ("add.share switchlet gold port east bandwidth 29M", "does not fit"),
    ("add.share switchlet gold port east bandwidth 91M", "overbook"),
    ("add.share switchlet gold port east labels 1000-2000", "silver"),
    ("add.share switchlet gold port north bandwidth 1M", "north"),
    ("add.share switchlet default port east bandwidth 1M", "default"),
    ("add.switchlet name bronze labels 3000-3999", "bandwidth"),
    ("add.switchlet name bronze bandwidth 1M socket gold.sock", "gold"),
    ("add.switchlet name bronze bandwidth 1M socket b.sock mode 0999", "octal"),
    ("add.switchlet name bronze bandwidth 1M owner root", "socket"),
    ("set.switchlet name gold request-rate 1000001", "request-rate"),
])
def test_a_division_that_does_not_fit_what_is_in_use_is_refused(rig, gold, command, named):
    transact(gold, f"add.label in 1000 out 1500 {EAST} bandwidth 20M", f"add.label in 1001 {EAST}",
             "add.hold name later port east bandwidth 10M")
    expect_refusal(rig, rig.api, command, named)


def test_a_share_overrides_the_switchlet_on_its_port_alone(rig, gold):
    rig.api.do("add.share switchlet gold port east labels 1500-1599 out-labels 7000-7099"
               " bandwidth 5M burst 9000 max-entries 7")
    keys = ("labels", "out-labels", "bandwidth", "burst", "max-entries")
    assert [[share(rig, port=port).get(key) for key in keys] for port in ("west", "east")] == [
        ["1000-1999", None, 40e6, None, 65536], ["1500-1599", "7000-7099", 5e6, 9000, 7]]
    expect_refusal(rig, gold, f"add.label in 1000 out 1500 {EAST}", "7000-7099")
    expect_refusal(rig, gold, f"add.label in 1000 {EAST} bandwidth 6M", "5M")
    gold.do(f"add.label in 1000 out 7000 {EAST}")
    rig.east.send(ipv4(), 1000)
    rig.expect_dropped("outside-switchlet")
    rig.expect_swap(1000, 7000)


def test_the_switchlets_out_labels_hold_where_a_share_gives_only_labels(rig, gold):
    rig.api.do("set.switchlet name gold out-labels 1000-1999")
    rig.api.do("add.share switchlet gold port east labels 5000-5999")
    assert share(rig)["out-labels"] == "1000-1999"


def test_ranges_may_overlap_in_different_label_spaces(rig, gold):
    rig.api.do("set.port name north label-space port")
    rig.api.do("add.share switchlet silver port north labels 1000-1999")
    rig.api.do(f"add.label port north in 1000 out 2000 {EAST} switchlet silver")
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    rig.expect_swap(1000, 1000)
    rig.north.send(ipv4(), 1000)
    rig.east.expect(ipv4(), Label(2000, 63))
    assert gold.row("labels")["out"] == [1000]


def test_default_has_the_bandwidth_that_is_left_and_none_when_overbooked(rig):
    assert share(rig, "default")["bandwidth"] == 50e6
    rig.api.do("set.switchlet name gold bandwidth 70M")
    assert share(rig, "default")["bandwidth"] == 20e6
    transact(rig.api, "set.switchlet name gold bandwidth 100M", "set.port name east overbook true")
    assert share(rig, "default")["bandwidth"] == 0
    rig.api.do(f"add.label in 100 out 200 {EAST}")
    rig.west.send(ipv4(), 100)
    rig.expect_dropped("switchlet-rate")


def test_max_entries_counts_each_port_and_a_pop_that_looks_below_counts_on_all(rig, gold):
    rig.api.do("set.switchlet name gold max-entries 3")
    transact(gold, "add.label in 1000", f"add.label in 1001 {EAST}", f"add.filter name f {EAST}")
    for command in (f"add.label in 1002 {EAST}", "add.label in 1002", f"add.filter name g {EAST}",
                    "add.label in 1002 via 10.0.1.2 count 3"):
        expect_refusal(rig, gold, command, "max-entries")
    gold.do("add.label in 1002 via 10.0.1.2 count 2")
    gold.do("del.label in 1000")
    assert [share(rig, port=port)["entries"] for port in ("west", "east")] == [2, 2]


def test_only_a_switchlet_with_a_socket_has_a_cap_by_default(rig):
    rig.api.do("add.switchlet name bronze bandwidth 1M")
    assert share(rig)["max-entries"] == 65536 and "max-entries" not in share(rig, "bronze")


def test_only_entries_that_name_a_hold_can_reserve_it(rig, gold):
    gold.do("add.hold name later port east bandwidth 30M")
    assert booked(rig) == (0, 30)
    expect_refusal(rig, gold, f"add.label in 1000 {EAST} bandwidth 11M", "10M")
    gold.do(f"add.label in 1000 {EAST} bandwidth 25M hold later")
    assert booked(rig) == (25, 5) and gold.row("holds")["drawn"] == 25e6
    gold.do("set.hold name later bandwidth 40M")
    assert booked(rig) == (25, 15)
    gold.do("del.label in 1000")
    assert booked(rig) == (0, 40)
    gold.do("del.hold name later")
    assert booked(rig) == (0, 0)


@pytest.mark.parametrize("command, named", [
    (f"add.label in 1001 {EAST} bandwidth 6M hold later", "5M"),
    ("add.label in 1001 via 10.0.1.2 bandwidth 1M hold later", "east"),
    (f"add.label in 1001 {EAST} hold later", "bandwidth"),
    (f"add.label in 1001 {EAST} bandwidth 1M hold never", "never"),
    ("set.hold name later bandwidth 24M", "1000"),
    ("set.hold name later bandwidth 41M", "40M"),
    ("set.hold name later port west", "1000"),
    ("del.hold name later", "1000"),
    ("add.hold name more port east bandwidth 11M", "10M"),
])
def test_a_hold_cannot_be_overdrawn_or_taken_from_under_its_entries(rig, gold, command, named):
    gold.do("add.hold name later port east bandwidth 30M")
    gold.do(f"add.label in 1000 {EAST} bandwidth 25M hold later")
    expect_refusal(rig, gold, command, named)


def test_each_user_of_a_context_reserves_it_and_changes_with_it(rig, gold):
    gold.do("add.context name voice bandwidth 5M")
    gold.do(f"add.label in 1000 out 1000 {EAST} context voice count 3")
    gold.do(f"add.filter name calls {EAST} context voice")
    assert booked(rig) == (20, 0) and gold.row("contexts")["entries"] == 4
    expect_refusal(rig, gold, "set.context name voice bandwidth 11M", "does not fit")
    expect_refusal(rig, gold, "del.context name voice", "voice")
    assert gold.do("set.context name voice bandwidth 8 burst 236") == {"changed": 1}
    assert share(rig)["reserved"] == 32
    rig.west.wire.send(*[swap(rig, label)[0] for label in (1000, 1001, 1002)] * 5)
    rig.expect_drops({"entry-rate": 9})


def test_changing_a_context_in_use_loses_no_packets_and_keeps_the_counters(rig, gold):
    gold.do("add.context name voice bandwidth 30M")
    gold.do(f"add.label in 1000 out 1000 {EAST} context voice")
    with lossless(rig.west.wire, rig.east.wire, [swap(rig, 1000)]):
        for number in range(100):
            gold.do(f"set.context name voice bandwidth {31 + number % 9}M")
    assert gold.row("labels")["packets"] == share(rig)["packets"] > 0


def test_the_operators_context_changes_the_tenants_entries_along_with_the_switchlet(rig, gold):
    rig.api.do("add.context switchlet gold name voice bandwidth 5M")
    gold.do(f"add.label in 1000 out 1000 {EAST} context voice")
    transact(rig.api, "set.context switchlet gold name voice bandwidth 8 burst 236",
             "set.switchlet name gold bandwidth 1M")
    rig.west.wire.send(*[swap(rig, 1000)[0]] * 5)
    rig.expect_drops({"entry-rate": 3})


def test_the_operators_entries_cannot_rest_on_what_a_tenant_may_delete(rig, gold):
    gold.do("add.context name voice bandwidth 5M")
    expect_refusal(rig, rig.api, f"add.label in 1000 {EAST} switchlet gold context voice", "tenant")


def test_a_switchlet_may_have_4096_contexts_and_holds(gold):
    transact(gold, "add.hold name h port east bandwidth 1M",
             *(f"add.context name c{number} bandwidth 1M" for number in range(4095)))
    assert "4096" in gold.refusal("add.context name more bandwidth 1M").message


def test_there_may_be_4095_switchlets(rig):
    transact(rig.api, *(f"add.switchlet name s{number} ports west" for number in range(4093)))
    with pytest.raises(ApiError, match="4095"):
        rig.api.do("add.switchlet name more ports west")
