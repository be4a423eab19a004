"""Router-wide labels, and ports with a label space of their own."""
from harness.api import REFUSED
from harness.packets import Label, ipv4

RIG_OPTIONS = {"ports": {"west": "", "east": "", "north": 'label-space = "port";'}}
CONFIG = """
labels = (
  { in = 100; out = [200]; via = "10.0.2.2"; },
  { in = 101; out = [201]; via = "10.0.2.2"; },
  { in = 100; port = "north"; out = [300]; via = "10.0.2.2"; },
  { in = 1048575; port = "north"; out = [301]; via = "10.0.2.2"; }
);
"""


def test_one_label_means_different_things_in_different_spaces(rig):
    for side, out in [(rig.west, 200), (rig.east, 200), (rig.north, 300)]:
        side.send(ipv4(), 100)
        rig.east.expect(ipv4(), Label(out, 63))


def test_a_port_with_its_own_space_does_not_see_router_wide_labels(rig):
    rig.north.send(ipv4(), 101)
    rig.expect_dropped("unknown-label")


def test_a_ports_own_labels_are_not_seen_by_other_ports(rig):
    rig.north.send(ipv4(), 1048575)
    rig.east.expect(ipv4(), Label(301, 63))
    rig.west.send(ipv4(), 1048575)
    rig.expect_dropped("unknown-label")


def test_reserved_labels_work_in_a_ports_own_space(rig):
    rig.north.send(ipv4(), 0, 100)
    rig.east.expect(ipv4(), Label(300, 63))


def test_deleting_a_label_leaves_its_namesake_in_the_other_space(rig):
    rig.api.do("del.label in 100")
    rig.north.send(ipv4(), 100)
    rig.east.expect(ipv4(), Label(300, 63))
    rig.west.send(ipv4(), 100)
    rig.expect_dropped("unknown-label")


def test_a_label_cannot_belong_to_a_port_without_its_own_space(rig):
    error = rig.api.refusal("add.label in 500 port west")
    assert error.code == REFUSED and "label-space" in error.message


def test_a_port_cannot_give_up_its_space_while_labels_are_in_it(rig):
    assert rig.api.refusal("set.port name north label-space router").code == REFUSED


def test_a_running_port_can_be_given_its_own_space(rig):
    rig.api.do("set.port name west label-space port")
    rig.api.do("add.label in 100 port west out 400 via 10.0.2.2")
    rig.router.wait_for_port("west")
    rig.west.send(ipv4(), 100)
    rig.east.expect(ipv4(), Label(400, 63))
