"""A shared AF_XDP port takes lsrd's frames and leaves the host its own."""
import concurrent.futures
import types

import pytest

from harness.packets import EXPERIMENTAL, Label, carry, ethernet, filler, ipv4, tag, tagged
from harness.traffic import expect_transfer, tcp_connection
from harness.waiting import wait_until

HOST, LSRD, PEER = "10.0.1.100", "10.0.1.1", "10.0.1.2"
EAST_MAC, NEXT_MAC, PEER_MAC = "02:00:00:00:02:01", "02:00:00:00:02:02", "02:00:00:00:01:02"
CONFIG = f"""
ports = ( {{ name = "west"; type = "af_xdp"; device = "dev1"; address = "{LSRD}/24";
             shared = true; }},
          {{ name = "east"; type = "af_xdp"; device = "dev2"; address = "10.0.2.1/24";
             mac = "{EAST_MAC}"; }} );
neighbors = ( {{ address = "10.0.2.2"; mac = "{NEXT_MAC}"; }} );
labels = ( {{ in = 100; out = [200]; via = "10.0.2.2"; }}, {{ in = 101; via = "{PEER}"; }} );
routes = ( {{ prefix = "203.0.113.0/24"; via = "10.0.2.2"; }} );
"""


def build(network):
    router = network.router()
    router.namespace.disable_ipv6()
    peer = network.host(router, "dev1", f"{PEER}/24", LSRD)
    peer.run("ethtool", "-K", "eth0", "txvlan", "off")
    router.namespace.ip(f"address add {HOST}/24 dev dev1")
    router.namespace.run("ethtool", "-K", "dev1", "tx", "off")
    return types.SimpleNamespace(
        router=router, host=router.namespace, peer=peer, east=network.wire(router, "dev2"),
        west=network.listen(peer, "eth0"), linux=network.listen(router.namespace, "dev1"),
        host_mac=router.namespace.link("dev1")["address"])


def start(site):
    site.router.start(CONFIG)
    for port in ("west", "east"):
        site.router.wait_for_port(port)
    site.mac = site.router.port("west")["mac"]
    return site


@pytest.fixture(scope="module")
def module_site(module_network):
    return start(build(module_network))


@pytest.fixture
def site(module_site):
    module_site.router.api.call("reload")
    for wire in (module_site.west, module_site.east, module_site.linux):
        wire.drain(quiet=0)
    return module_site


def expect_swap(site, mac):
    site.west.send(carry(mac, PEER_MAC, ipv4(), [100]))
    assert site.east.receive() == carry(NEXT_MAC, EAST_MAC, ipv4(), [Label(200, 63)])


@pytest.mark.undissected
def test_the_hosts_tcp_lasts_while_lsrd_starts_forwards_answers_ping_and_is_killed(network):
    site = build(network)
    with (tcp_connection(site.peer, site.host, HOST) as (near, far),
          concurrent.futures.ThreadPoolExecutor(1) as pool):
        start(site)
        transfers = pool.submit(lambda: [expect_transfer(*ends, 1 << 20)
                                         for ends in [(near, far), (far, near)]])
        assert site.peer.ping(LSRD)
        for _ in range(50):
            expect_swap(site, site.mac)
        transfers.result()
        site.router.kill()
        expect_transfer(near, far, 10_000)


def test_each_address_is_answered_for_with_its_own_mac(site):
    site.peer.ip("neighbor flush all")
    assert site.peer.ping(HOST) and site.peer.ping(LSRD)
    learned = {row["dst"]: row["lladdr"] for row in site.peer.query("-4 neighbor show")}
    assert learned == {HOST: site.host_mac, LSRD: site.mac} and site.mac != site.host_mac


def test_the_host_and_lsrd_each_find_a_neighbour_by_themselves(site):
    for namespace in (site.host, site.peer):
        namespace.ip("neighbor flush all")
    assert site.host.ping(PEER)
    site.east.send(carry(EAST_MAC, NEXT_MAC, ipv4(), [101]))
    wait_until(lambda: site.west.receive().endswith(ipv4(ttl=63)), "the popped packet")


def test_the_hosts_own_traffic_does_not_depend_on_lsrd(site):
    with site.router.frozen():
        assert site.peer.ping(HOST) and site.host.ping(PEER)


def test_the_mac_is_the_same_each_time_unless_one_is_set(site):
    site.router.api.do("set.port name west mac 02:00:00:00:01:01")
    site.router.wait_for_port("west")
    expect_swap(site, "02:00:00:00:01:01")
    assert site.host.link("dev1")["address"] == site.host_mac
    site.router.api.call("reload")
    assert site.router.port("west")["mac"] == site.mac


def test_lsrd_takes_mpls_and_ipv4_for_its_address_even_at_the_hosts_mac(site):
    expect_swap(site, site.host_mac)
    site.peer.ip(f"neighbor replace {LSRD} lladdr {site.host_mac} dev eth0 nud reachable")
    before = site.router.port("west")["rx-packets"]
    assert site.peer.ping(LSRD)
    assert site.router.port("west")["rx-packets"] > before


def test_transit_ipv4_is_lsrds_at_its_mac_and_the_hosts_at_the_devices(site):
    for_host = [carry(site.host_mac, PEER_MAC, ipv4(id=2)),
                ethernet(site.host_mac, PEER_MAC, EXPERIMENTAL, filler(60))]
    site.west.send(*for_host, carry(site.mac, PEER_MAC, ipv4()))
    assert site.east.drain(quiet=0.2) == [carry(NEXT_MAC, EAST_MAC, ipv4(ttl=63))]
    assert [frame for frame in site.linux.drain() if frame[6:12] == for_host[0][6:12]] == for_host


def test_a_vlan_is_lsrds_only_while_it_has_an_entry(site):
    def taker(vid):
        site.west.send(frame := tagged(tag(vid)))
        return [name for name in ("east", "linux") if frame in getattr(site, name).drain(0.1)]

    site.router.api.do("add.vlan port west vid 10 to east")
    site.router.api.do("add.vlan port west vid 10 mac 02:00:00:00:00:cc to east")
    site.router.api.do("add.vlan port east vid 11 to west")
    assert [taker(10), taker(11)] == [["east"], ["linux"]]
    site.router.api.do("del.vlan port west vid 10")
    site.router.api.do("set.port name west mtu 1400")
    site.router.wait_for_port("west")
    assert taker(10) == ["east"]
    site.router.api.do("del.vlan port west vid 10 mac 02:00:00:00:00:cc")
    assert taker(10) == ["linux"]


def test_a_shared_port_has_no_untagged_vlan_entries_and_is_af_xdp(site):
    api = site.router.api
    assert "shared" in api.refusal("add.vlan port west to east").message
    assert "af_xdp" in api.refusal("set.port name west type af_packet").message
    api.do("add.vlan port east to west")
    assert "shared" in api.refusal("set.port name east shared true").message
