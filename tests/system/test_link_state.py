"""Links that go down and come back."""
import pytest

from harness.packets import ipv4
from harness.rig import SWAP, Rig
from harness.waiting import wait_for_value

ROUTE = 'routes = ( { prefix = "203.0.113.0/24"; out = [400]; via = "10.0.2.2"; } );'


def subscriber(rig):
    client = rig.router.connect()
    client.call("subscribe")
    return client


def next_state_of_east(client):
    while (event := client.event("port"))["name"] != "east":
        pass
    return event


@pytest.mark.parametrize("type", ["af_xdp", "af_packet"])
def test_a_lost_carrier_is_shown_and_announced_and_heals(network, type):
    rig = Rig(network, SWAP + ROUTE, type=type).start()
    before, events = rig.router.namespace.state(), subscriber(rig)

    rig.east.wire.set_link("down")
    event, row = next_state_of_east(events), rig.router.port("east")
    assert event["state"] == row["state"] == "down"
    assert event["reason"] and event["reason"] == row["reason"]
    rig.west.send(ipv4(), 100)
    rig.expect_drops({"port-down": 1})

    rig.east.wire.set_link("up")
    assert next_state_of_east(events)["state"] == "up"
    assert not rig.router.port("east").get("reason")
    rig.expect_swap()
    wait_for_value(rig.router.namespace.state, before)


@pytest.mark.parametrize("type", ["af_xdp", "af_packet", "tap"])
def test_a_device_taken_down_and_up_by_hand_works_again(network, type):
    rig = Rig(network, SWAP, type=type).start()
    for state in ["down", "up"]:
        for side in rig.sides:
            if type == "tap":
                side.wire.set_link(state)
            else:
                rig.router.namespace.ip(f"link set {side.device} {state}")
            rig.router.wait_for_port(side.name, state)
    rig.expect_swap()


def test_a_router_starts_with_a_link_down_and_uses_it_once_it_is_up(network):
    rig = Rig(network, SWAP + ROUTE)
    rig.east.wire.set_link("down")
    rig.router.start(rig.text())
    assert rig.router.port("east")["state"] == "down"
    rig.east.wire.set_link("up")
    rig.router.wait_for_port("east")
    rig.expect_swap()


@pytest.mark.parametrize("type", ["af_xdp", "af_packet"])
def test_a_device_that_vanishes_takes_down_only_its_own_port(network, type):
    rig = Rig(network, SWAP, {"west": "", "east": "", "north": ""}, type).start()
    rig.router.allow_log("north|dev3")
    rig.router.namespace.ip("link delete dev3")
    rig.router.wait_for_port("north", "down")
    assert rig.router.port("north")["reason"]
    rig.expect_swap()
