"""A switchlet's labels, ports and bandwidth are its own."""
import pytest

from harness.api import REFUSED
from harness.packets import ipv4

RIG_OPTIONS = {"ports": {"west": "", "east": 'bandwidth = "100M";', "north": ""}}
CONFIG = """
switchlets = ( { name = "gold"; labels = "1000-1999"; ports = ["west", "east"];
                 bandwidth = "40M"; } );
labels = ( { in = 1000; out = [200]; via = "10.0.2.2"; switchlet = "gold"; bandwidth = "25M"; },
           { in = 1999; switchlet = "gold"; },
           { in = 100; out = [200]; via = "10.0.3.2"; } );
routes = ( { prefix = "203.0.113.0/24"; via = "10.0.3.2"; } );
"""


def test_its_labels_are_accepted_only_from_its_ports(rig):
    rig.expect_swap(1000)
    rig.north.send(ipv4(), 1000)
    rig.expect_dropped("outside-switchlet")


@pytest.mark.parametrize("below", [[], [100]], ids=["route", "label"])
def test_popping_its_label_is_no_way_out_by_another_port(rig, below):
    rig.west.send(ipv4(), 1999, *below)
    rig.expect_dropped("outside-switchlet")


def test_explicit_null_is_no_way_in_from_another_port(rig):
    rig.north.send(ipv4(), 0, 1000)
    rig.expect_dropped("outside-switchlet")


def test_a_port_that_it_gains_is_accepted_at_once(rig):
    rig.api.do("set.switchlet name gold ports west,east,north")
    rig.north.send(ipv4(), 1000)
    assert rig.east.wire.receive().endswith(ipv4())


@pytest.mark.parametrize("command, named", [
    ("add.label in 2000 via 10.0.2.2 switchlet gold", "1000-1999"),
    ("add.label in 1500 via 10.0.2.2", "gold"),
    ("add.label in 990 via 10.0.2.2 count 11", "1000"),
    ("add.label in 1500 via 10.0.3.2 switchlet gold", "north"),
    ("add.label in 1500 via 10.0.2.2 switchlet gold bandwidth 16M", "gold"),
    ("add.label in 1500 via 10.0.2.2 switchlet gold bandwidth 8M count 2", "gold"),
    ("add.label in 500 via 10.0.2.2 bandwidth 61M", "east"),
    ("add.label in 1500 via 10.0.2.2 switchlet silver", "silver"),
    ("add.route prefix 100.64.0.0/24 via 10.0.3.2 switchlet gold", "north"),
    ("add.vlan port north vid 10 to east switchlet gold", "north"),
    ("add.switchlet name silver labels 1999-2999 bandwidth 1M", "gold"),
    ("add.switchlet name silver labels 50-150 bandwidth 1M", "100"),
    ("add.switchlet name silver bandwidth 61M", "east"),
    ("add.switchlet name silver ports south", "south"),
    ("set.switchlet name gold bandwidth 24M", "gold"),
    ("set.switchlet name gold labels 1001-1999", "1000"),
    ("set.switchlet name gold ports west", "east"),
    ("set.port name east bandwidth 39M", "east"),
    ("del.switchlet name gold", "gold"),
])
def test_a_change_that_oversteps_a_share_is_refused(rig, command, named):
    before = rig.router.running_config()
    error = rig.api.refusal(command)
    assert error.code == REFUSED and named in error.message
    assert rig.router.running_config() == before


def test_an_overbooked_port_may_promise_more_than_it_has(rig):
    rig.api.do("set.port name east overbook true")
    rig.api.do("add.switchlet name silver bandwidth 100M")
    assert rig.api.refusal("set.port name east overbook false").code == REFUSED


def test_shares_may_be_used_to_the_last_bit_and_are_given_back(rig):
    for _ in range(2):
        rig.api.do("add.label in 1500 via 10.0.2.2 switchlet gold bandwidth 15M")
        rig.api.do("add.switchlet name silver labels 2000-2999 bandwidth 60M")
        assert rig.api.do("del.label in 1500") == {"changed": 1}
        assert rig.api.do("del.switchlet name silver") == {"changed": 1}
