"""lsrd and Linux stay in step when either side changes a port."""
from scapy.all import ARP, Ether

from harness.rig import SWAP, Rig
from harness.waiting import wait_until


def test_a_change_of_role_keeps_the_neighbours_that_arp_found(network):
    rig = Rig(network, SWAP).start()
    rig.api.do("del.neighbor address 10.0.2.2")
    east = rig.east
    assert ARP in Ether(east.wire.receive())
    east.wire.send(bytes(Ether(dst=east.mac, src=east.peer_mac) / ARP(
        op=2, psrc=east.peer, hwsrc=east.peer_mac, pdst=east.address, hwdst=east.mac)))
    wait_until(lambda: rig.api.show("neighbors", {"address": east.peer}), "the neighbour")
    east.wire.drain()
    rig.api.do("set.port name east shape true")
    rig.expect_swap()


def test_linux_gets_its_routes_back_after_a_host_interface_is_bounced(network):
    rig = Rig(network, 'routes = ( { prefix = "203.0.113.0/24"; via = "10.0.2.2"; } );').start()
    linux = rig.router.namespace
    linux.ip("link set east down")
    assert "203.0.113.0/24" not in linux.run("ip", "route").stdout
    linux.ip("link set east up")
    wait_until(lambda: "203.0.113.0/24" in linux.run("ip", "route").stdout, "the route")
    assert "PERMANENT" in linux.run("ip", "neigh", "show", "10.0.2.2").stdout
