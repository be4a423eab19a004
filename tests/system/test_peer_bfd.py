"""BFD with FRR and BIRD: negotiation, silent failures, and adjacencies under a flood."""
import itertools
import random
import time

import pytest
from scapy.layers.inet import IP, UDP

from harness.bird import Bird
from harness.frr import Frr
from harness.hub import BFD_PORT, DEVICE, OSPF, Hub
from harness.packets import carry, ipv4
from harness.peer import BFD_MILLISECONDS, BFD_MULTIPLIER, DEAD
from harness.waiting import wait_for_value, wait_until

# These have a dead interval far beyond the tests' patience, so only BFD can end an adjacency.
PATIENT = {"frr": Frr, "bird": Bird}
INTERVAL = BFD_MILLISECONDS / 1000
ALL_SPF_ROUTERS = "224.0.0.5"


@pytest.fixture(scope="module")
def module_hub(module_network):
    hub = Hub(module_network)
    for name, kind in PATIENT.items():
        hub.link(name, kind, bfd=True, dead=120)
    hub.link("flooded", Bird, bfd=True)
    yield hub.start()
    hub.judge_packets()


@pytest.fixture
def hub(module_hub):
    for spoke in module_hub.spokes:
        module_hub.expect_full(spoke)
        module_hub.expect_bfd(spoke)
        expect_interval(module_hub, spoke, INTERVAL)
    module_hub.api.call("clear.counters")
    module_hub.mark = len(module_hub.router.log())
    yield module_hub
    module_hub.router.judge_log()


def expect_interval(hub, spoke, interval):
    wait_for_value(lambda: [hub.bfd_session(spoke).get(key) for key in
                            ("interval", "detection-time")], [interval, interval * BFD_MULTIPLIER])


def assert_adjacencies_held(hub):
    assert "OSPF neighbour" not in hub.router.log()[hub.mark:]
    assert [hub.states(spoke) for spoke in hub.spokes] == [("full", "full")] * len(hub.spokes)


def assert_sessions_held(hub):
    assert "bfd: " not in hub.router.log()[hub.mark:]
    assert [hub.bfd_states(spoke) for spoke in hub.spokes] == [("up", "up")] * len(hub.spokes)


def test_packets_are_carried_as_rfc_5881_says(hub):
    rows = {tuple(row) for row in hub.dissect("bfd", "ip.dst", "ip.src", "ip.ttl", "udp.srcport")}
    assert sorted(row[:3] for row in rows) == [(each.far, each.near, "255") for each in hub.spokes]
    assert all(int(port) >= 49152 for *_, port in rows)


def test_the_interval_changes_both_ways_without_a_break(hub):
    for milliseconds in (500, BFD_MILLISECONDS):
        hub.api.do(f"set.bfd interval {milliseconds}ms")
        for spoke in hub.spokes:
            expect_interval(hub, spoke, milliseconds / 1000)
            wait_for_value(lambda: spoke.peer.bfd_remote_interval(spoke.near), milliseconds)
    assert_sessions_held(hub)


@pytest.mark.parametrize("port", PATIENT)
def test_lsrd_finds_a_silent_peer_and_tells_it(hub, port):
    spoke, = hub.on(port)
    hub.router.allow_log("bfd-unknown-session")  # Ours may be gone before the peer forgets it.
    hub.expect_reach(spoke)
    listener = hub.router.connect()
    listener.call("subscribe")
    with spoke.peer.muted(DEVICE):
        assert listener.event("bfd") == {"event": "bfd", "address": spoke.far, "port": port,
                                         "state": "down", "reason": "the neighbour fell silent"}
        wait_until(lambda: "full" not in hub.states(spoke), "both ends to end the adjacency")
        wait_until(lambda: f"{spoke.peer.router_id}/32" not in hub.routes(), "the route to go")
    hub.expect_bfd(spoke)
    hub.expect_reach(spoke)


def test_the_peers_find_a_silent_lsrd_which_takes_the_blame(hub):
    with hub.router.frozen():
        for spoke in hub.spokes:
            wait_for_value(spoke.peer.neighbors, {})
    for spoke in hub.spokes:
        hub.router.expect_log(f"bfd: {spoke.far} on .* is down: this router was held up")
        hub.expect_bfd(spoke)
    assert "fell silent" not in hub.router.log()[hub.mark:]


def test_a_peer_that_disables_bfd_keeps_its_adjacency(hub):
    spoke, = hub.on("frr")
    spoke.peer.ask("bfdd", "configure terminal", "bfd", "profile quick", "shutdown")
    wait_for_value(lambda: hub.bfd_session(spoke).get("reason"), "the neighbour has disabled it")
    spoke.peer.ask("bfdd", "configure terminal", "bfd", "profile quick", "no shutdown")
    hub.expect_bfd(spoke)
    assert_adjacencies_held(hub)


def test_switching_bfd_off_says_admin_down(hub):
    """These versions of FRR and BIRD take it for a failure, and form the adjacency anew."""
    for spoke in hub.spokes:
        hub.api.do(f"set.ospf-port port {spoke.port} bfd false")
    for spoke in hub.spokes:
        wait_until(lambda: hub.bfd_states(spoke)[1] != "up", "the peer's session to end")
    told = hub.dissect("bfd.sta == 0 && bfd.diag == 7", "ip.dst")
    assert {address for address, in told} == {spoke.far for spoke in hub.spokes}
    for spoke in hub.spokes:
        hub.api.do(f"set.ospf-port port {spoke.port} bfd true")
    for spoke in hub.spokes:
        hub.expect_bfd(spoke)
        hub.expect_reach(spoke)


def junk(source, target, chance):
    """An OSPF packet with a sound start and a BFD packet likewise, and then noise."""
    return [IP(src=source, dst=ALL_SPF_ROUTERS, proto=OSPF, ttl=1)
            / (b"\x02\x01\x00\x2c" + chance.randbytes(40)),
            IP(src=source, dst=target, ttl=255) / UDP(sport=50000, dport=BFD_PORT)
            / (b"\x20\x40\x03\x18" + chance.randbytes(20))]


def flood_frames(hub, spoke):
    """Data to switch, data for the router, and junk from strangers and in the neighbour's name."""
    chance = random.Random(1)
    ours, theirs = hub.router.port(spoke.port)["mac"], spoke.peer.namespace.link(DEVICE)["address"]
    strangers = [spoke.near.removesuffix("1") + str(host) for host in range(100, 130)]
    packets = [packet for source in [spoke.far, *strangers]
               for packet in junk(source, spoke.near, chance)]
    return ([carry(ours, theirs, bytes(packet)) for packet in packets]
            + [carry(ours, theirs, ipv4(src=spoke.far, dst=spoke.near))] * 8
            + [carry(ours, theirs, ipv4(), [100])] * 30)


def test_adjacencies_with_bfd_survive_a_flood_of_data_and_junk(hub):
    spoke, = hub.on("flooded")
    frames, wire = flood_frames(hub, spoke), hub.wires[spoke.port]
    hub.api.do(f"add.label in 100 out 200 via {hub.spokes[0].far}")
    hub.router.allow_log(r"dropped a packet from .* \((ospf|bfd)-")
    end = time.monotonic() + DEAD + 1
    for sent in itertools.count(len(frames), len(frames)):
        wire.send(*frames)
        # As fast as the port takes them: what the kernel loses before lsrd is not lsrd's choice.
        wait_until(lambda: hub.router.port(spoke.port)["rx-packets"] >= sent - len(frames),
                   "the port to take a batch")
        if time.monotonic() > end:
            break
    drops = hub.router.drops()
    for protocol in ("ospf-", "bfd-"):
        assert sum(count for reason, count in drops.items() if reason.startswith(protocol)) > 1000
    assert hub.api.row("labels", {"in": 100})["packets"] > 1000
    assert_adjacencies_held(hub)
    assert_sessions_held(hub)
