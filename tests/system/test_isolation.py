"""Side doors by which one tenant could reach another, or the router's own Linux."""
import time

import pytest
from scapy.all import ICMP, IP, ICMPv6ND_RA, IPv6

from harness.api import Client
from harness.packets import BROADCAST, carry, ipv4, split_stack
from harness.rig import Rig

SWITCHLETS = """
switchlets = ( { name = "gold"; labels = "1000-1999"; bandwidth = "1M"; socket = "gold.sock"; },
               { name = "silver"; labels = "2000-2999"; bandwidth = "1M"; } );
routes = ( { prefix = "203.0.113.0/24"; out = [2000]; via = "10.0.2.2"; switchlet = "silver"; } );
classifiers = ( { name = "west"; port = "west"; switchlet = "gold"; } );
"""
SILVER_HOST = "203.0.113.5"


@pytest.fixture
def rig(network):
    return Rig(network, SWITCHLETS).start()


@pytest.fixture
def gold(rig):
    client = Client(rig.router.folder / "gold.sock")
    yield client
    client.close()


def test_an_explicit_null_does_not_get_round_the_classifiers(rig):
    rig.west.send(ipv4(dst=SILVER_HOST), 0)
    rig.expect_dropped("no-filter")


def test_errors_about_a_switchlets_packets_keep_off_anothers_route(rig, gold):
    gold.do("add.filter name all out 1001 via 10.0.2.2")
    rig.west.send(ipv4(src=SILVER_HOST, dst="198.18.0.1", ttl=1))
    rig.expect_dropped("ttl-expired")


def test_a_tenants_pop_delivers_only_ping_to_the_router(rig, gold):
    gold.do("add.label in 1003")
    rig.west.send(bytes(IPv6(src="fe80::66", dst="ff02::1", hlim=255) / ICMPv6ND_RA()), 1003)
    rig.west.send(ipv4(dst="224.0.0.5"), 1003)
    rig.west.send(ipv4(dst=rig.west.address), 1003)
    rig.expect_dropped("foreign-path", 3)
    rig.west.send(bytes(IP(src=rig.west.peer, dst=rig.west.address) / ICMP(id=1)), 1003)
    assert IP(rig.west.wire.receive()[14:])[ICMP].type == 0


def test_a_tenant_cannot_put_raw_frames_on_a_routed_link(gold):
    assert "is routed" in gold.refusal("add.label in 1002 payload ethernet to east").message


def test_a_labelled_broadcast_is_not_switched(rig, gold):
    gold.do("add.label in 1004 out 1005 via 10.0.2.2")
    rig.west.wire.send(carry(BROADCAST, rig.west.peer_mac, ipv4(), [1004]))
    rig.expect_dropped("not-for-us")


def test_a_guarantee_on_a_pop_holds_over_the_entry_below(rig, gold):
    gold.do("add.label in 1004 out 1005 via 10.0.2.2")
    gold.do("add.label in 1006 bandwidth 800 burst 1500")
    for _ in range(20):
        rig.west.send(ipv4(1000), 1006, 1004)
    rig.expect_drops({"entry-rate": 19})


def test_costly_filters_run_out_of_time_before_the_worker_does(rig, gold):
    never = "b700000000000000" * 510 + "9500000000000000"  # r0 = 0, again and again; exit
    for name in "ab":
        gold.call("add.filter", {"name": name, "ebpf": never, "via": "10.0.2.2"})
    with rig.router.frozen():
        for _ in range(2000):
            rig.west.send(ipv4())
    gold.do("add.label in 1000 out 1000 via 10.0.2.2")
    rig.west.send(ipv4(), 1000)
    assert split_stack(rig.east.wire.receive())[0][0][0] == 1000
    drops = rig.router.drops()
    assert drops["filter-time"] > 0 and drops["filter-time"] + drops["no-filter"] == 2000


def test_debt_at_an_old_rate_does_not_stop_a_new_one(rig, gold):
    rig.api.do("set.switchlet name gold bandwidth 800")
    gold.do("add.label in 1000 out 1000 via 10.0.2.2 bandwidth 800 burst 64k")
    for _ in range(12):
        rig.west.send(ipv4(1000), 1000)
    assert len(rig.east.wire.drain()) == 12  # two minutes' worth
    rig.api.do("set.switchlet name gold bandwidth 100M")
    time.sleep(0.01)
    rig.west.send(ipv4(1000), 1000)
    assert len(rig.east.wire.drain()) == 1
