"""lsrd and Linux stay in step when either side changes a port."""
from scapy.all import ARP, Ether

from harness.packets import ipv4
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


def test_a_port_that_is_shut_down_passes_nothing_and_its_entries_say_so(network):
    rig = Rig(network, SWAP).start()
    rig.api.do("set.port name east shutdown true")
    assert (rig.router.port("east")["state"], rig.router.port("east")["reason"]) == (
        "down", "shut down")
    label = rig.api.row("labels")
    assert (label["state"], label["reason"]) == ("down", "port east is down")
    rig.east.send(ipv4(dst=rig.west.peer))
    rig.west.send(ipv4(), 100)
    rig.expect_dropped("port-down", 2)
    rig.api.do("set.port name east shutdown false")
    rig.expect_swap()


def test_a_bare_address_shows_the_route_that_it_takes(network):
    rig = Rig(network, 'routes = ( { prefix = "203.0.0.0/16"; via = "10.0.2.2"; } );').start()
    assert rig.api.row("routes", {"prefix": "203.0.113.9"})["prefix"] == "203.0.0.0/16"
    assert rig.api.show("routes", {"prefix": "203.0.113.9/32"}) == []


def test_an_empty_file_is_not_reloaded_and_write_keeps_the_old_one(network):
    rig = Rig(network, SWAP + " # by hand").start()
    path, text = rig.router.config_path, rig.router.config_path.read_text()
    rig.api.call("write")
    assert path.with_name("lsrd.conf.bak").read_text() == text
    path.write_text("")
    assert "it is empty" in rig.api.refusal("reload").message
    rig.expect_swap()


def test_a_thousands_separator_is_not_read_as_a_second_label(network):
    rig = Rig(network).start()
    assert "comma" in rig.api.refusal("add.label in 100 out 16,000 via 10.0.2.2").message
