"""An MTU mismatch with FRR or BIRD, either way round, shows both values and heals unaided."""
import pytest

from harness.bird import Bird
from harness.frr import Frr
from harness.hub import CONVERGENCE, DEVICE, Hub
from harness.waiting import wait_until

# The peer's kind and MTU. lsrd's is 1500, and its larger MPLS MTU is none of OSPF's business.
LINKS = {"frr-larger": (Frr, 1600), "frr-smaller": (Frr, 1400),
         "bird-larger": (Bird, 1600), "bird-smaller": (Bird, 1400)}


@pytest.fixture
def hub(network):
    hub = Hub(network)
    for name, (kind, mtu) in LINKS.items():
        spoke = hub.link(name, kind, "mtu = 1500; mpls-mtu = 1532;", mtu=1600)
        spoke.peer.namespace.ip(f"link set {DEVICE} mtu {mtu}")
    hub.router.allow_log("ospf-mtu-mismatch")
    return hub.start()


def test_a_mismatch_shows_and_heals(hub):
    for spoke in hub.spokes:
        both = f"its MTU is {LINKS[spoke.port][1]}, and ours is 1500"
        wait_until(lambda: both in hub.neighbor(spoke).get("reason", ""), both, CONVERGENCE)
        assert "full" not in hub.states(spoke)
    hub.router.expect_log(r"10.0.1.2 \(ospf-mtu-mismatch\): .*its MTU is 1600, and ours is 1500")
    assert hub.routes() == {}

    for spoke in hub.spokes:
        spoke.peer.namespace.ip(f"link set {DEVICE} mtu 1500")
    for spoke in hub.spokes:
        hub.expect_full(spoke)
        hub.expect_reach(spoke)
        assert "reason" not in hub.neighbor(spoke)
    assert {mtu for mtu, in hub.dissect("ospf.msg == 2", "ospf.db.interface_mtu")} == {"1500"}
