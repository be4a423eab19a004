"""TE links between lsrd and FRR, on a link, on a segment, and flooded through BIRD.

    FRR -- link -- lsrd -- lan -- FRR
                    |
                  relay -- BIRD -- FRR -- FRR
"""
import re

import pytest

from harness.bird import Bird
from harness.frr import Frr
from harness.hub import CONVERGENCE, DEVICE, ROUTER_ID, Hub
from harness.peer import COST, Interface
from harness.waiting import wait_for_value, wait_until

CONFIG = """
rsvp = { ports = ["link", "lan"]; };
te = { hold-down = 1; };
te-links = ( { name = "link"; metric = 44; colors = [1, 4]; srlgs = [7, 9]; } );
"""
# In bytes a second. Priority 7 keeps FRR's default, which is more than can be reserved.
THEIR_PARAMETERS = ["metric 77", "max-bw 1.25e9", "max-rsv-bw 1e8", "admin-grp 0x5",
                    *(f"unrsv-bw {priority} {9 - priority}e7" for priority in range(7))]
THEIR_VALUES = {"metric": 77, "max-bandwidth": 10**10, "bandwidth": 8 * 10**8, "colors": [0, 2],
                "unreserved": [tens * 8 * 10**7 for tens in (9, 8, 7, 6, 5, 4, 3, 10)],
                "state": "up"}
DISTANT, FARTHEST = "10.255.9.1", "10.255.9.2"


def join(network, near, far, number):
    network.cable(near.namespace, "onward", far.namespace, DEVICE)
    near.attach(Interface("onward"), f"10.9.{number}.1/24")
    far.attach(Interface(DEVICE), f"10.9.{number}.2/24")


@pytest.fixture(scope="module")
def hub(module_network):
    hub = Hub(module_network, config=CONFIG)
    link = hub.link("link", Frr, 'bandwidth = "100M";')
    lan, = hub.segment("lan", 1, [(Frr, 0)], 'bandwidth = "2G";')
    relay = hub.link("relay", Bird)
    hub.distant, farthest = Frr(module_network, DISTANT), Frr(module_network, FARTHEST)
    join(module_network, relay.peer, hub.distant, 1)
    join(module_network, hub.distant, farthest, 2)
    for peer, device in [(link.peer, DEVICE), (lan.peer, DEVICE), (hub.distant, "onward"),
                         (farthest, DEVICE)]:
        peer.link_parameters[device] = THEIR_PARAMETERS
    hub.distant.start()
    farthest.start()
    yield hub.start()
    hub.judge_packets()


def expect_row(hub, source, target, expected):
    def found():
        return [{key: row.get(key) for key in expected}
                for row in hub.api.show("te.links", {"from": source, "to": target})]

    wait_for_value(found, [expected], CONVERGENCE)


def expect_reading(frr, address, expected):
    """Waits until FRR reads these fields in lsrd's Link TLV for the port with this address."""
    def found():
        lsa = next((lsa for lsa in frr.te_lsas(ROUTER_ID) if f"#0: {address}\n" in lsa), "")
        return {name: re.findall(rf"{name}: (\S+)", lsa) for name in expected}

    wait_for_value(found, expected, CONVERGENCE)


def link_reading(spoke, unreserved="1.25e+07"):
    return {"Link-Type": ["Point-to-point"], "Link-ID": [spoke.peer.router_id],
            "#0": [spoke.near, spoke.far], "Traffic Engineering Metric": ["44"],
            "Maximum Bandwidth": ["1.25e+07"], "Maximum Reservable Bandwidth": ["1.25e+07"],
            r"\[\d\]": [unreserved] * 8, "Resource class/color": ["0x12"]}


def test_lsrd_holds_frrs_point_to_point_link(hub):
    spoke, = hub.on("link")
    expect_row(hub, spoke.peer.router_id, ROUTER_ID, {**THEIR_VALUES, "address": spoke.far})


def test_lsrd_holds_frrs_link_to_the_segment(hub):
    spoke, = hub.on("lan")
    expect_row(hub, spoke.peer.router_id, ROUTER_ID,
               {**THEIR_VALUES, "address": spoke.far, "network": spoke.near})


def test_frr_holds_our_router_address_and_point_to_point_link(hub):
    spoke, = hub.on("link")
    expect_reading(spoke.peer, spoke.near, link_reading(spoke))
    wait_until(lambda: f"Router-Address: {ROUTER_ID}\n" in "".join(spoke.peer.te_lsas(ROUTER_ID)),
               "the Router Address TLV", CONVERGENCE)


def test_frr_holds_our_link_to_the_segment(hub):
    spoke, = hub.on("lan")
    expect_reading(spoke.peer, spoke.near, {
        "Link-Type": ["Multiaccess"], "Link-ID": [spoke.near], "Maximum Bandwidth": ["2.5e+08"],
        "Traffic Engineering Metric": [str(COST)]})


def test_bird_floods_te_links_both_ways(hub):
    spoke, = hub.on("link")
    expect_reading(hub.distant, spoke.near, link_reading(spoke))
    expect_row(hub, DISTANT, FARTHEST, THEIR_VALUES)
    hub.expect_same_database(hub.on("relay")[0].peer)


def test_cspf_uses_frrs_links_within_their_bandwidth(hub):
    source, target = (hub.on(port)[0].peer.router_id for port in ("lan", "link"))
    for ends in [(source, ROUTER_ID), (ROUTER_ID, target)]:
        expect_row(hub, *ends, {"state": "up"})
    hops = hub.api.show("path", {"from": source, "to": target, "bandwidth": "100M"})
    assert [hop["to"] for hop in hops] == [ROUTER_ID, target]


def test_a_reservation_reaches_frr_and_so_does_its_end(hub):
    spoke, = hub.on("link")
    hub.api.do(f"add.label in 100 out 200 via {spoke.far} bandwidth 60M")
    expect_reading(hub.distant, spoke.near, link_reading(spoke, unreserved="5e+06"))
    hub.api.do("del.label in 100")
    expect_reading(hub.distant, spoke.near, link_reading(spoke))


def test_tshark_reads_the_gmpls_attributes_that_frr_does_not(hub):
    spoke, = hub.on("link")
    expect_reading(spoke.peer, spoke.near, link_reading(spoke))
    rows = hub.dissect("ospf.mpls.shared_risk_link_group", "ospf.mpls.shared_risk_link_group",
                       "ospf.mpls.switching_type")
    assert {(groups, *set(types.split(","))) for groups, types in rows} == {("7,9", "1")}
