"""Labels 0 to 15 (RFC 3032 section 2.1, RFC 4182)."""
import pytest

from harness.api import ApiError
from harness.packets import Label, ipv4, ipv6

CONFIG = """
labels = (
  { in = 100; out = [200]; via = "10.0.2.2"; },
  { in = 102; via = "10.0.2.2"; },
  { in = 104; out = [0]; via = "10.0.2.2"; }
);
routes = ( { prefix = "203.0.113.0/24"; via = "10.0.2.2"; } );
"""


def test_ipv4_explicit_null_is_popped_and_the_packet_routed(rig):
    rig.west.send(ipv4(), Label(0, 20))
    rig.east.expect(ipv4(ttl=19))


@pytest.mark.parametrize("nulls", [[0], [2], [0, 2, 0]])
def test_explicit_nulls_are_popped_above_other_labels(rig, nulls):
    rig.west.send(ipv4(), *nulls, 100)
    rig.east.expect(ipv4(), Label(200, 63))


def test_a_label_may_be_swapped_for_explicit_null(rig):
    rig.west.send(ipv4(), Label(104, tc=5))
    rig.east.expect(ipv4(), Label(0, 63, 5))


@pytest.mark.parametrize("null, packet", [(0, ipv6()), (2, ipv4())], ids=["0", "2"])
def test_an_explicit_null_at_the_bottom_needs_its_own_ip_version(rig, null, packet):
    rig.west.send(packet, null)
    rig.expect_dropped("unknown-payload")


def test_router_alert_is_switched_on_the_label_below_and_put_back(rig):
    rig.west.send(ipv4(), 1, 100)
    rig.east.expect(ipv4(), Label(1, 63), Label(200, 63))


def test_router_alert_gives_the_host_a_copy(rig):
    host = rig.network.listen(rig.router.namespace, "west")
    rig.west.send(ipv4(), 1, 100)
    assert host.receive().endswith(ipv4())
    assert rig.east.wire.receive().endswith(ipv4())


def test_router_alert_is_not_put_back_at_the_bottom_of_the_stack(rig):
    rig.west.send(ipv4(), 1, 102)
    rig.east.expect(ipv4(ttl=63))


def test_router_alert_is_illegal_at_the_bottom_of_the_stack(rig):
    rig.west.send(ipv4(), 1)
    rig.expect_dropped("reserved-label")


@pytest.mark.parametrize("out", ["3,200", "200,3"])
def test_implicit_null_never_appears_on_the_wire(rig, out):
    try:
        rig.api.do(f"add.label in 500 out {out} via 10.0.2.2")
    except ApiError as error:
        assert "3" in error.message
    else:
        rig.expect_swap(500, 200)


def test_other_reserved_labels_are_dropped(rig):
    for label in range(3, 16):
        rig.west.send(ipv4(), label)
        if label != 7:  # above another label, that is the entropy label indicator
            rig.west.send(ipv4(), label, 100)
    rig.expect_dropped("reserved-label", 25)
