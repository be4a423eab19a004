"""lsrd in area 0.0.0.7, behind an FRR and a BIRD that each border the backbone and the outside."""
import pytest

from harness.bird import Bird
from harness.frr import Frr
from harness.hub import CONVERGENCE, ROUTER_ID, Hub
from harness.peer import COST, External, Interface
from harness.waiting import wait_for_value, wait_until

PEERS = {"frr": Frr, "bird": Bird}
BACKBONE, NEAR_EXTERNAL, FAR_EXTERNAL = 0, 1, 2  # the last two are metric types too
METRIC = 30
SHARED = "192.0.2.0/24"  # FRR offers it as type 1, and BIRD as a much cheaper type 2


def prefix_of(number, subnet):
    return f"172.{16 + number}.{subnet}.0/24"


def address_in(prefix):
    return prefix.replace(".0/", ".1/")


def add_external(peer, device, external):
    peer.add_subnet(device, address_in(external.prefix))
    peer.externals.append(external)


@pytest.fixture(scope="module")
def hub(module_network):
    hub = Hub(module_network, area="0.0.0.7")
    for number, (name, kind) in enumerate(PEERS.items()):
        peer = hub.link(name, kind).peer
        peer.add_subnet("backbone", address_in(prefix_of(number, BACKBONE)))
        peer.interfaces.append(Interface("backbone", "broadcast", passive=True))
        for type in (NEAR_EXTERNAL, FAR_EXTERNAL):
            add_external(peer, f"out{type}", External(prefix_of(number, type), type, METRIC))
        add_external(peer, "shared", External(SHARED, *((1, 500) if kind is Frr else (2, 1))))
    yield hub.start()
    hub.judge_packets()


def route(hub, prefix):
    row = hub.learned().get(prefix, {})
    return row.get("type"), row.get("metric"), row.get("via"), hub.linux_routes().get(prefix)


@pytest.mark.parametrize("number", range(len(PEERS)), ids=PEERS)
@pytest.mark.parametrize("subnet, type, metric", [(BACKBONE, "inter-area", 2 * COST),
                                                  (NEAR_EXTERNAL, "external-1", COST + METRIC),
                                                  (FAR_EXTERNAL, "external-2", METRIC)])
def test_a_route_from_beyond_the_area_is_used(hub, number, subnet, type, metric):
    spoke, prefix = hub.spokes[number], prefix_of(number, subnet)
    wait_for_value(lambda: route(hub, prefix), (type, metric, spoke.far, [spoke.far]), CONVERGENCE)
    address = address_in(prefix).partition("/")[0]
    wait_until(lambda: hub.router.namespace.ping(address, "-W1", "-I", ROUTER_ID),
               f"an answer from {address}", CONVERGENCE)


def test_externals_pass_through_lsrd_to_the_other_peer(hub):
    for number, spoke in enumerate(reversed(hub.spokes)):
        prefix = prefix_of(number, NEAR_EXTERNAL)
        wait_for_value(lambda: (spoke.peer.routes().get(prefix), spoke.peer.metrics().get(prefix)),
                       ([spoke.near], 2 * COST + METRIC), CONVERGENCE)


def test_type_1_beats_type_2_until_it_is_withdrawn(hub):
    """RFC 2328 section 16.4 (6)."""
    frr, bird = hub.spokes
    wait_for_value(lambda: route(hub, SHARED), ("external-1", COST + 500, frr.far, [frr.far]),
                   CONVERGENCE)
    frr.peer.namespace.ip("link delete shared")
    wait_for_value(lambda: route(hub, SHARED), ("external-2", 1, bird.far, [bird.far]), CONVERGENCE)
