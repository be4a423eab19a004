"""OSPF with FRR and BIRD: each network type, role and kind of authentication, in one area."""
import pytest

from harness.bird import Bird
from harness.frr import Frr
from harness.hub import CONVERGENCE, ROUTER_ID, Hub
from harness.peer import COST
from harness.waiting import wait_for_value, wait_until

UNNUMBERED = "unnumbered = true;"
LINKS = {
    "frr": (Frr, {}),
    "bird": (Bird, {}),
    "frr-md5": (Frr, {"authentication": "md5"}),
    "bird-md5": (Bird, {"authentication": "md5"}),
    **{f"bird-sha{bits}": (Bird, {"authentication": f"hmac-sha-{bits}"})
       for bits in (1, 256, 384, 512)},
    "frr-unnumbered": (Frr, {"keys": UNNUMBERED, "bfd": True}),
    "bird-unnumbered": (Bird, {"keys": UNNUMBERED, "bfd": True}),
}
# lsrd's priority and role, and then each peer's.
SEGMENTS = {
    "as-dr": (1, "dr", [(Frr, 0, "dr-other"), (Bird, 0, "dr-other")]),
    "backup-to-frr": (1, "backup", [(Frr, 9, "dr"), (Bird, 0, "dr-other")]),
    "backup-to-bird": (1, "backup", [(Bird, 9, "dr"), (Frr, 0, "dr-other")]),
    "as-neither": (0, "dr-other", [(Frr, 9, "dr"), (Bird, 5, "backup")]),
}


@pytest.fixture(scope="module")
def hub(module_network):
    hub = Hub(module_network)
    for name, (kind, options) in LINKS.items():
        hub.link(name, kind, **options)
    for name, (priority, _, members) in SEGMENTS.items():
        hub.segment(name, priority, [member[:2] for member in members],
                    authentication="md5" if name == "as-dr" else None)
    yield hub.start()
    hub.judge_packets()


def routes_of(hub, spoke):
    """The next hop and cost that a peer should have for each prefix beyond its own link."""
    routes = {f"{ROUTER_ID}/32": (spoke.near, COST)}
    for other in hub.spokes:
        if other.port != spoke.port:
            routes[f"{other.peer.router_id}/32"] = spoke.near, 2 * COST
            if other.near != ROUTER_ID:
                routes[other.near.removesuffix("1") + "0/24"] = spoke.near, 2 * COST
        elif other is not spoke:
            routes[f"{other.peer.router_id}/32"] = other.far, COST
    return routes


@pytest.mark.parametrize("port", [*LINKS, *SEGMENTS])
def test_the_adjacency_is_full_at_both_ends(hub, port):
    for spoke in hub.on(port):
        hub.expect_full(spoke)


@pytest.mark.parametrize("port", SEGMENTS)
def test_all_agree_on_the_election(hub, port):
    _, ours, members = SEGMENTS[port]
    for spoke, (_, _, theirs) in zip(hub.on(port), members):
        wait_for_value(lambda: (hub.neighbor(spoke).get("role"),
                                spoke.peer.neighbors().get(ROUTER_ID)),
                       (theirs, f"full/{ours}"), CONVERGENCE)
    assert [row["state"] for row in hub.api.show("ospf.ports") if row["port"] == port] == [ours]


def test_lsrd_and_linux_have_a_route_to_every_peer_and_no_other(hub):
    expected = {f"{spoke.peer.router_id}/32": [spoke.far] for spoke in hub.spokes}
    wait_for_value(hub.routes, expected, CONVERGENCE)
    wait_for_value(hub.linux_routes, expected)
    assert {(row["type"], row["metric"]) for row in hub.learned().values()} == {
        ("intra-area", COST)}


@pytest.mark.parametrize("port", [*LINKS, *SEGMENTS])
def test_the_peers_hold_our_database_and_route_through_us(hub, port):
    for spoke in hub.on(port):
        expected = routes_of(hub, spoke)
        if port == "bird-unnumbered":  # Its address makes this a connected route.
            del expected[f"{ROUTER_ID}/32"]

        def found():
            metrics = spoke.peer.metrics()
            return {prefix: (*gateways, metrics.get(prefix))
                    for prefix, gateways in spoke.peer.routes().items()
                    if prefix != f"{ROUTER_ID}/32" or prefix in expected}

        wait_for_value(found, expected, CONVERGENCE)
        hub.expect_same_database(spoke.peer)


@pytest.mark.parametrize("port", [*LINKS, *SEGMENTS])
def test_pings_pass_to_the_peers_and_between_them(hub, port):
    for spoke in hub.on(port):
        hub.expect_reach(spoke)
        other = hub.spokes[hub.spokes.index(spoke) - 2].peer
        wait_until(lambda: other.namespace.ping(spoke.peer.router_id, "-W1", "-I", other.router_id),
                   f"an answer to {other.router_id}", CONVERGENCE)


@pytest.mark.parametrize("port", ["frr-unnumbered", "bird-unnumbered"])
def test_bfd_runs_on_an_unnumbered_link(hub, port):
    hub.expect_bfd(*hub.on(port))


def test_tshark_reads_each_packet_type_and_digest(hub):
    for spoke in hub.spokes:
        hub.expect_full(spoke)
    rows = hub.dissect("ospf", "ospf.msg", "ospf.auth.crypt.data_length", "ip.ttl",
                       "ip.dsfield.dscp")
    types, digests, ttls, classes = map(set, zip(*rows))
    assert types == set("12345")
    assert digests == {"", "16", "20", "32", "48", "64"}
    assert (ttls, classes) == ({"1"}, {"48"})  # RFC 2328 section A.1
