"""Either side stops, cleanly or killed, and comes back: with MD5 and BFD, on both network types."""
import pytest

from harness.bird import Bird
from harness.frr import Frr
from harness.hub import CONVERGENCE, ROUTER_ID, Hub
from harness.waiting import wait_for_value

# A restarted router's old session and sequence numbers may be remembered for a moment.
LEFTOVERS = "bfd-unknown-session|ospf-replayed"


def expect_converged(hub):
    for spoke in hub.spokes:
        hub.expect_full(spoke)
        hub.expect_bfd(spoke)
    for spoke in hub.spokes:
        hub.expect_reach(spoke)
        hub.expect_same_database(spoke.peer)


@pytest.fixture(scope="module")
def module_hub(module_network):
    hub = Hub(module_network)
    options = {"authentication": "md5", "bfd": True}
    hub.link("frr", Frr, **options)
    hub.link("bird", Bird, **options)
    hub.segment("lan", 1, [(Frr, 1), (Bird, 1)], **options)
    yield hub.start()
    hub.judge_packets()


@pytest.fixture
def hub(module_hub):
    module_hub.router.allow_log(LEFTOVERS)
    expect_converged(module_hub)
    yield module_hub
    module_hub.router.judge_log()


def sequence_of(database, router):
    return max(sequence for name, origin, sequence, _ in database if name == origin == router)


@pytest.mark.parametrize("how", ["stop", "kill"])
def test_the_peers_restart(hub, how):
    for spoke in hub.spokes:
        getattr(spoke.peer, how)()
    wait_for_value(lambda: (hub.routes(), hub.linux_routes()), ({}, {}), CONVERGENCE)
    for spoke in hub.spokes:
        spoke.peer.start()
    expect_converged(hub)


def test_lsrd_stops_and_comes_back(hub):
    hub.router.stop()
    hub.router.allow_log(LEFTOVERS)
    assert hub.linux_routes() == {}
    for spoke in hub.spokes:
        wait_for_value(lambda: spoke.peer.routes().get(f"{ROUTER_ID}/32"), None, CONVERGENCE)
    hub.router.start()
    expect_converged(hub)


def test_lsrd_is_killed_and_at_once_overtakes_its_old_lsas(hub):
    """RFC 2328 section 13.4."""
    before = sequence_of(hub.database(), ROUTER_ID)
    hub.router.kill()
    hub.router.start()
    expect_converged(hub)
    assert sequence_of(hub.database(), ROUTER_ID) > before
