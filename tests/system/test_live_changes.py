"""Tables that change and grow under traffic, which loses no packet of another entry."""
import contextlib
import signal

import pytest

from harness.packets import Label, ipv4, split_stack, tag, tagged
from harness.traffic import lossless
from harness.waiting import wait_for_value

CONFIG = """
dataplane = { workers = 2; };
switchlets = ( { name = "gold"; labels = "50-59"; bandwidth = "10G"; } );
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; },
           { in = 50; out = [250]; via = "10.0.2.2"; switchlet = "gold"; bandwidth = "5G"; } );
routes = ( { prefix = "203.0.113.0/24"; out = [400]; via = "10.0.2.2"; } );
vlans = ( { port = "west"; vid = 10; mac = "02:00:00:00:00:cc"; to = "east"; } );
"""


@contextlib.contextmanager
def bystanders(rig, noise=()):
    """Traffic for the entries of CONFIG."""
    west, east = rig.west, rig.east
    pairs = [(west.inbound(ipv4(), 100), east.outbound(ipv4(), Label(200, 63))),
             (west.inbound(ipv4(), 50), east.outbound(ipv4(), Label(250, 63))),
             (west.inbound(ipv4()), east.outbound(ipv4(ttl=63), Label(400, 63))),
             (tagged(tag(10)), tagged(tag(10)))]
    with lossless(west.wire, east.wire, pairs, noise):
        yield


def test_a_label_added_deleted_and_added_ends_as_the_api_shows_it(rig):
    with bystanders(rig, noise=[rig.west.inbound(ipv4(), 101)]):
        for out in range(1000, 1200):
            rig.api.do(f"add.label in 101 out {out} via 10.0.2.2")
            rig.api.do("del.label in 101")
        rig.api.do("add.label in 101 out 1200 via 10.0.2.2")
    rig.east.wire.drain()
    assert rig.api.row("labels", {"in": 101})["out"] == [1200]
    rig.expect_swap(101, 1200)


def test_a_label_that_is_changed_is_always_wholly_old_or_wholly_new(rig):
    stacks = [[1000], [1001, 1002], [1003, 1004, 1005]]
    rig.api.do("add.label in 101 out 1000 via 10.0.2.2")
    burst = [rig.west.inbound(ipv4(), 101)] * 50
    for number in range(100):
        rig.west.wire.send(*burst)
        rig.api.call("set.label", {"in": 101, "out": stacks[number % 3]})
        for _ in burst:
            assert [label.value for label in split_stack(rig.east.wire.receive())[0]] in stacks


def test_the_label_table_fills_to_its_end_and_empties(rig):
    with bystanders(rig):
        added = rig.api.do("add.label in 48576 out 1000 via 10.0.2.2 count 1000000")
    assert added == {"changed": 1000000}
    for step in [0, 65536, 999999]:
        rig.expect_swap(48576 + step, 1000 + step)
    with bystanders(rig):
        assert rig.api.do("del.label in 48576 count 1000000") == added
    rig.west.send(ipv4(), 1048575)
    rig.expect_dropped("unknown-label")


def test_the_route_table_grows_and_shrinks(rig):
    """Each /28 needs a second level in a 24-bit table."""
    with bystanders(rig):
        rig.api.do("add.route prefix 100.64.0.0/28 out 1000 via 10.0.2.2 count 20000")
    rig.west.send(ipv4(dst="100.68.225.255"))
    rig.east.expect(ipv4(dst="100.68.225.255", ttl=63), Label(20999, 63))
    with bystanders(rig):
        rig.api.do("del.route prefix 100.64.0.0/28 count 20000")


def test_routes_come_and_go_inside_and_around_one_in_use(rig):
    with bystanders(rig):
        for prefix in ["203.0.113.10/32", "203.0.113.128/25", "203.0.0.0/16", "0.0.0.0/0"] * 25:
            rig.api.do(f"add.route prefix {prefix} via 10.0.1.2")
            rig.api.do(f"del.route prefix {prefix}")
    assert rig.router.drops() == {}


def test_the_vlan_table_grows_and_shrinks(rig):
    with bystanders(rig):
        rig.api.do("add.vlan port west vid 10 mac 02:01:00:00:00:00 to east count 131072")
    rig.west.wire.send(tagged(tag(10), mac="02:01:00:01:ff:ff"))
    rig.east.expect_frame(tagged(tag(10), mac="02:01:00:01:ff:ff"))
    with bystanders(rig):
        rig.api.do("del.vlan port west vid 10 mac 02:01:00:00:00:00 count 131072")


def test_next_hops_policers_and_switchlets_come_and_go(rig):
    with bystanders(rig):
        for host in range(3, 203):
            rig.api.do(f"add.neighbor address 10.0.1.{host} mac 02:00:00:00:01:{host:02x}")
            rig.api.do(f"add.label in {1000 + host} via 10.0.1.{host}")
            rig.api.do(f"add.switchlet name tenant{host} bandwidth 1M")
        rig.api.do("add.label in 5000 out 5000 via 10.0.2.2 bandwidth 10k count 20000")
        rig.api.do("set.switchlet name gold bandwidth 20G")
        rig.api.call("reload")
    assert rig.router.drops() == {}


@pytest.mark.parametrize("type", ["tap", "memif"])
def test_other_ports_come_and_go(rig, type):
    with bystanders(rig):
        for _ in range(3):
            rig.api.do(f"add.port name north type {type} device dev3 address 10.0.3.1/24")
            rig.api.do("del.port name north")
    assert rig.router.drops() == {}


def test_a_reload_leaves_unchanged_entries_alone(rig):
    with bystanders(rig):
        rig.router.config_path.write_text(rig.text() + 'hostname = "changed";')
        rig.router.process.send_signal(signal.SIGHUP)
        wait_for_value(lambda: rig.router.running_config().get("hostname"), "changed")
