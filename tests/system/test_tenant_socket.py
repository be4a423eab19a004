"""A tenant's socket: who may use it, what it shows, and what it keeps to itself."""
import contextlib
import json
import stat
import time

import pytest

from harness.api import UNKNOWN_METHOD, ApiError, request
from harness.namespace import run
from harness.packets import ipv4, ipv6
from harness.paths import program
from harness.rig import Rig
from harness.tenancy import (SWITCHLETS, THREE_PORTS, connect, expect_refusal, socket_of, tenant,
                             transact)
from harness.waiting import wait_for_value

RIG_OPTIONS = THREE_PORTS
CONFIG = SWITCHLETS
EAST = "via 10.0.2.2"
OWNER, MEMBER, STRANGER, GROUP = 61001, 61002, 61003, 61010
KNOCK = "import socket, sys; sys.exit(socket.socket(socket.AF_UNIX).connect_ex('gold.sock'))"
DENIED = 13


@pytest.fixture
def gold(rig):
    with tenant(rig, "gold") as client:
        yield client


def knock(rig, user, group):
    """The errno with which that user's attempt to connect ends."""
    rig.router.folder.chmod(0o755)
    return run("/usr/bin/python3", "-ISc", KNOCK, check=False, cwd=rig.router.folder, user=user,
               group=group, extra_groups=[]).returncode


@pytest.mark.parametrize("mode, outcomes", [
    (None, [0, 0, DENIED]), ("0600", [0, DENIED, DENIED]), ("666", [0, 0, 0])])
def test_owner_group_and_mode_decide_who_may_connect(rig, mode, outcomes):
    rig.api.call("set.switchlet", {"name": "gold", "owner": OWNER, "group": GROUP, "mode": mode})
    assert [knock(rig, OWNER, OWNER), knock(rig, MEMBER, GROUP),
            knock(rig, STRANGER, STRANGER)] == outcomes


def test_the_socket_is_lsrds_unless_an_owner_is_named(rig):
    status = socket_of(rig, "gold").stat()
    assert (status.st_uid, stat.S_IMODE(status.st_mode)) == (0, 0o660)
    rig.api.do("set.switchlet name gold owner nobody group nogroup")
    assert (socket_of(rig, "gold").owner(), socket_of(rig, "gold").group()) == ("nobody", "nogroup")


@pytest.mark.parametrize("keys", ["owner 61001", "group 61010", "mode 0600", "socket moved.sock",
                                  "socket ./gold.sock"])
def test_changing_who_has_access_disconnects_the_clients(rig, gold, keys):
    gold.do("add.label in 1000")
    rig.api.do(f"set.switchlet name gold {keys}")
    assert gold.read() is None
    assert rig.api.row("labels")["origin"] == "tenant"


@pytest.mark.parametrize("keys, named", [
    ("owner no-such-user", "no-such-user"), ("socket missing/gold.sock", "missing"),
    ("socket lsrd.conf", "not a socket"), ("socket lsrd.sock", "serving"),
    ("socket ./silver.sock", "serving")])
def test_a_refused_socket_leaves_the_clients_connected(rig, gold, keys, named):
    with connect(rig, "silver") as silver:
        expect_refusal(rig, rig.api, f"set.switchlet name gold {keys}", named)
        assert [client.row("switchlets")["name"] for client in (gold, silver)] == ["gold", "silver"]


def test_two_switchlets_can_trade_sockets_in_one_transaction(rig):
    transact(rig.api, "set.switchlet name gold socket silver.sock",
             "set.switchlet name silver socket gold.sock")
    for path, name in [("gold", "silver"), ("silver", "gold")]:
        with connect(rig, path) as client:
            assert client.row("switchlets")["name"] == name


def test_lsrctl_drives_the_slice_as_a_whole_router(rig, gold):
    def lsrctl(words, **options):
        return run(program("lsrctl"), "-s", socket_of(rig, "gold"), *words.split(), **options)

    lsrctl("add context voice bandwidth 2M")
    lsrctl(f"add filter calls protocol udp dscp 46 out 1000 {EAST} context voice")
    lsrctl(f"add filter rest priority 200 out 1001 {EAST}")
    lsrctl("set filter rest priority 300")
    assert [row["priority"] for row in json.loads(lsrctl("-j show filters").stdout)] == [100, 300]
    ports = lsrctl("show ports").stdout
    assert "1000-1999" in ports and "north" not in ports
    refused = lsrctl("add label in 2000", check=False)
    assert refused.returncode == 1 and "1000-1999" in refused.stderr
    lsrctl("del filter rest")
    assert gold.row("filters")["name"] == "calls"


def test_lsrctl_shows_a_tenant_its_bandwidth_on_each_port(rig):
    table = run(program("lsrctl"), "-s", socket_of(rig, "gold"), "show", "ports").stdout
    assert table.count("40M") == 2


def test_a_tenant_has_the_documented_methods_and_no_other(rig, gold):
    def methods(client):
        return {command["method"] for command in client.call("describe")["commands"]}

    own = ["label", "filter", "context", "hold"]
    shown = ("ports switchlets shares classifiers routes vlans lsps drops router"
             " running-config").split()
    allowed = {*(f"{verb}.{kind}" for verb in ("add", "set", "del") for kind in own),
               *(f"show.{kinds}" for kinds in [*shown, *(f"{kind}s" for kind in own)]),
               "begin", "commit", "abort", "subscribe", "clear.counters", "describe"}
    assert methods(gold) == allowed
    assert {gold.refusal(method).code for method in methods(rig.api) - allowed} == {UNKNOWN_METHOD}


OVERSTEPS = [
    ("add.label in 2000", "1000-1999"), ("add.label in 100", "1000-1999"),
    ("add.label in 1999 count 2", "1000-1999"), ("add.label in 1000 port north", "no port"),
    (f"add.label in 1000 out 2000 {EAST}", "1000-1999"),
    (f"add.label in 1000 out 1000,2000 {EAST}", "1000-1999"),
    (f"add.label in 1000 out 2000,1000 {EAST}", "1000-1999"),
    (f"add.label in 1000 out 1999 {EAST} count 2", "1000-1999"),
    (f"add.label in 1000 out 0 {EAST}", "1000-1999"),
    (f"add.label in 1000 out 1,1000 {EAST}", "1000-1999"),
    (f"add.filter name f out 1000,100 {EAST}", "1000-1999"),
    ("add.label in 1000 via 10.0.3.2", "no port's subnet"),
    ("add.label in 1000 payload ethernet to north", "no port"),
    (f"add.filter name f port north {EAST}", "no port"),
    ("add.hold name h port north bandwidth 1M", "no port"),
    (f"add.label in 1000 {EAST} vid 10", "vid"),
    (f"add.label in 1000 {EAST} bandwidth 41M", "40M"),
    (f"add.label in 1000 {EAST} context theirs", "no context"),
    (f"add.label in 1000 {EAST} bandwidth 1M hold theirs", "no hold"),
    ("add.label in 2001 switchlet silver", "leave switchlet out"),
    ("add.label in 101 switchlet default", "leave switchlet out"),
    ("show.drops switchlet silver", "leave switchlet out"),
    ("set.label in 2000 ttl pipe", "no such"), ("del.label in 2000", "no such"),
    ("del.label in 100", "no such"), ("del.filter name theirs", "no such"),
    ("set.context name theirs bandwidth 1M", "no such"), ("del.hold name theirs", "no such"),
]


def furnish_the_others(rig):
    with connect(rig, "silver") as silver:
        transact(silver, f"add.label in 2000 out 2000 {EAST} count 50",
                 f"add.filter name theirs {EAST}", "add.context name theirs bandwidth 1M",
                 "add.hold name theirs port east bandwidth 1M")
    transact(rig.api, f"add.label in 100 {EAST}", "add.switchlet name aaa labels 500-599",
             "add.label in 500 switchlet aaa", "add.context switchlet aaa name theirs bandwidth 1M",
             "add.classifier name theirs switchlet silver",
             "add.share switchlet silver port east bandwidth 9M",
             f"add.route prefix 100.64.0.0/24 {EAST} switchlet silver",
             "add.vlan port west vid 10 to east switchlet silver")


@pytest.mark.parametrize("command, named", OVERSTEPS)
def test_a_request_outside_the_slice_is_refused(rig, gold, command, named):
    furnish_the_others(rig)
    expect_refusal(rig, gold, command, named)


def test_set_cannot_lead_an_entry_out_of_the_slice(rig, gold):
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    expect_refusal(rig, gold, "set.label in 1000 out 2000", "1000-1999")
    expect_refusal(rig, gold, "set.label in 1000 via 10.0.3.2", "subnet")
    gold.call("set.label", {"in": 1000, "switchlet": None})
    assert rig.api.row("labels")["switchlet"] == "gold"


def all_that_it_can_learn(client):
    def ask(command):
        try:
            return client.do(command)
        except ApiError as error:
            return error.code, error.message

    shows = [command["method"] for command in client.call("describe")["commands"]
             if command["method"].startswith("show.")]
    return {command: ask(command) for command in [
        "describe", *shows, *(f"{show} limit 1" for show in shows),
        *(f"{show} after 00" for show in shows), "show.running-config format text",
        "show.labels in 2000", "show.switchlets name silver", "show.ports name north",
        "show.shares port north", *(command for command, _ in OVERSTEPS)]}


def test_no_answer_names_another_tenant_or_differs_with_what_it_has_and_does(rig, gold):
    transact(gold, f"add.label in 1500 {EAST} count 2", f"add.filter name mine {EAST}",
             "add.context name mine bandwidth 1M", "add.hold name mine port east bandwidth 1M")
    before = all_that_it_can_learn(gold)
    furnish_the_others(rig)
    rig.west.send(ipv4(), 2999)
    rig.expect_swap(2000, 2000)
    assert all_that_it_can_learn(gold) == before
    rig.api.do("del.label in 500")
    rig.api.do("del.context switchlet aaa name theirs")
    rig.api.do("del.switchlet name aaa")
    assert all_that_it_can_learn(gold) == before
    for secret in ("silver", "2999", ".sock", "dev1", "10.0.3.1"):
        assert secret not in json.dumps(list(before.values()))


def test_a_ports_own_bandwidth_is_not_the_tenants_to_see(rig, gold):
    rig.api.call("set.switchlet", {"name": "gold", "bandwidth": None})
    before = gold.do("show.ports")
    rig.api.do("set.port name east bandwidth 77M overbook true")
    assert gold.do("show.ports") == before


def test_it_sees_what_the_operator_made_in_its_switchlet_and_cannot_change_it(rig, gold):
    furnish_the_others(rig)
    transact(rig.api, *(f"add.{words} switchlet gold" for words in [
        "label in 1000", f"filter name f {EAST}", "context name c bandwidth 1M",
        "hold name h port east bandwidth 1M", "classifier name z",
        f"route prefix 100.65.0.0/24 {EAST}", "vlan port west vid 11 to east"]))
    for kinds in ("labels", "filters", "contexts", "holds", "classifiers", "routes", "vlans"):
        assert gold.row(kinds)["origin"] == "static"
    for command in ("add.label in 1000", "set.label in 1000 ttl pipe", "del.label in 1000",
                    "del.filter name f", "set.context name c bandwidth 2M", "del.hold name h"):
        expect_refusal(rig, gold, command, "operator")
    assert "labels" not in gold.row("running-config")


def test_the_operator_can_change_and_delete_what_a_tenant_made(rig, gold):
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    rig.api.do("set.label in 1000 out 1001")
    rig.expect_swap(1000, 1001)
    rig.api.do("del.label in 1000")
    assert gold.show("labels") == []


def test_its_counters_are_its_own_and_it_clears_only_its_entries(rig, gold):
    furnish_the_others(rig)
    gold.do(f"add.label in 1000 out 1000 {EAST}")
    rig.west.send(ipv4(), 2999)
    gold.do("add.label in 1001 payload ipv4")
    rig.west.send(ipv6(), 1001)
    rig.expect_swap(1000, 1000)
    rig.expect_swap(2000, 2000)
    wait_for_value(lambda: gold.row("ports", {"name": "east"})["packets"], 1)
    assert [row for row in gold.show("drops") if row["packets"]] == [
        {"reason": "unknown-payload", "packets": 1}]
    gold.call("clear.counters")
    assert [rig.api.row("labels", {"in": label})["packets"] for label in (1000, 2000)] == [0, 1]
    assert gold.row("switchlets")["packets"] == 1


def test_events_tell_of_its_own_slice_alone(rig, gold):
    gold.call("subscribe")
    furnish_the_others(rig)
    for side in (rig.north, rig.east):
        for state in ("down", "up"):
            side.wire.set_link(state)
            rig.router.wait_for_port(side.name, state)
    rig.api.do("add.label in 1000 switchlet gold count 2")
    rig.api.do("set.switchlet name gold bandwidth 30M")
    events = [gold.event("port", "change") for _ in range(4)]
    assert [(event["name"], event["state"]) for event in events[:2]] == [
        ("east", "down"), ("east", "up")]
    assert [(event["kind"], event["added"], event["changed"]) for event in events[2:]] == [
        ("label", 2, 0), ("switchlet", 0, 1)]


def test_what_it_made_outlives_the_connection_and_a_reload_but_not_a_restart(network):
    rig = Rig(network, CONFIG, **RIG_OPTIONS).start()
    with connect(rig, "gold") as gold:
        gold.do(f"add.label in 1000 out 1001 {EAST}")
    with connect(rig, "gold") as gold:
        rig.api.call("write")
        assert "1001" not in rig.router.config_path.read_text()
        assert rig.api.call("reload") == {"changed": 0}
        assert gold.row("running-config")["labels"] == [
            {"in": 1000, "out": [1001], "via": "10.0.2.2"}]
    rig.expect_swap(1000, 1001)
    rig.router.kill()
    rig.router.start()
    with connect(rig, "gold") as gold:
        assert gold.show("labels") == []
    rig.router.stop()
    assert not socket_of(rig, "gold").exists()


def test_requests_above_the_rate_wait_on_all_its_connections_and_delay_nobody_else(rig, gold):
    rig.api.do("set.switchlet name gold request-rate 100")
    with connect(rig, "gold") as second, connect(rig, "silver") as silver:
        start = time.monotonic()
        for client in (gold, second):
            client.socket.sendall(request("show.router", id=1) * 55)
        for _ in range(100):
            silver.call("show.router")
        others_took = time.monotonic() - start
        assert all("result" in client.read() for client in (gold, second) for _ in range(55))
        assert others_took < 0.95 < time.monotonic() - start < 3


def test_slow_requests_get_half_of_the_control_thread_at_most(rig, gold):
    def busy():
        with open(f"/proc/{rig.router.process.pid}/schedstat") as statistics:
            return int(statistics.read().split()[0]) / 1e9

    start, before = time.monotonic(), busy()
    while time.monotonic() - start < 1.5:
        gold.socket.sendall((request("add.label", {"in": 1000, "count": 1000})
                             + request("del.label", {"in": 1000, "count": 1000})) * 20)
        gold.call("show.router")
    assert busy() - before < 0.5 * (time.monotonic() - start) + 0.15


def test_a_socket_takes_16_clients(rig, gold):
    with contextlib.ExitStack() as stack:
        *welcome, last = [stack.enter_context(connect(rig, "gold")) for _ in range(16)]
        assert "too many" in last.read()["error"]["message"]
        assert all(client.show("router") for client in welcome)
        assert stack.enter_context(connect(rig, "silver")).show("router")


def test_a_transaction_takes_1_mb_and_131072_objects(gold):
    gold.call("begin")
    line = request("add.label", {"in": 1000}, id=1)[:-1].ljust(250_000) + b"\n"
    gold.socket.sendall(line * 5)
    assert ["error" in gold.read() for _ in range(5)] == [False] * 4 + [True]
    gold.call("abort")
    assert "131072" in gold.refusal("add.label in 1000 count 131073").message


def test_a_transaction_is_applied_whole_or_not_at_all(gold):
    with pytest.raises(ApiError) as refusal:
        transact(gold, "add.label in 1000", f"add.label in 1001 out 2000 {EAST}")
    assert refusal.value.data == {"change": 2} and gold.show("labels") == []


def test_a_tenant_may_use_64_next_hops(rig, gold):
    transact(gold, *(f"add.label in {1000 + host} via 10.0.2.{host}" for host in range(2, 66)))
    expect_refusal(rig, gold, "add.label in 1500 via 10.0.2.66", "64")
    gold.do(f"add.label in 1501 {EAST}")
    gold.do("del.label in 1065")
    gold.do("add.label in 1500 via 10.0.2.66")
