"""Making ports: jumbo frames, queues, addresses, and devices that cannot be used."""
import pytest

from harness.api import REFUSED, ApiError
from harness.packets import Label, ipv4
from harness.rig import KERNEL_PORT_TYPES, SWAP, Rig, Side

CONFIG = SWAP


def expect_sizes_to_pass(rig, sizes):
    for size in sizes:
        rig.west.send(ipv4(size), 100)
        rig.east.expect(ipv4(size), Label(200, 63))


@pytest.mark.parametrize("type", ["af_packet", "tap"])
def test_jumbo_frames_pass_whole(network, type):
    ports = {"west": "mtu = 9600;", "east": "mtu = 9600;"}
    rig = Rig(network, SWAP, ports, type, mtu=9600).start()
    expect_sizes_to_pass(rig, [100, 2030, 2048, 4096, 9596])


@pytest.mark.parametrize("type", KERNEL_PORT_TYPES)
def test_an_mpls_mtu_above_1500_carries_a_full_ip_packet(network, type):
    ports = {"west": "mpls-mtu = 1532;", "east": "mpls-mtu = 1532;"}
    expect_sizes_to_pass(Rig(network, SWAP, ports, type, mtu=1532).start(), [1500, 1528])


@pytest.mark.parametrize("mtu", [1500, 9000])
def test_af_xdp_on_a_veth_with_mtu_9500_works_or_names_the_remedy(network, mtu):
    rig = Rig(network, SWAP, {"east": "mtu = 9000;"}, mtu=9500).start()
    rig.west = Side("west")
    rig.west.wire = network.wire(rig.router, "jumbo", mtu=9500)
    before = rig.router.state()
    try:
        rig.api.do(f"add.port name west type af_xdp device jumbo mac {rig.west.mac} mtu {mtu}"
                   " address 10.0.1.1/24")
    except ApiError as error:
        assert error.code == REFUSED and "mtu" in error.message.lower()
        assert "af_packet" in error.message or "ip link" in error.message
        assert rig.router.state() == before
    else:
        rig.router.wait_for_port("west")
        expect_sizes_to_pass(rig, [100, mtu - 4])


@pytest.mark.parametrize("type, keys", [("af_xdp", ""), ("af_packet", "queues = 4;"),
                                        ("tap", "queues = 4;")])
def test_every_receive_queue_is_served_once(network, type, keys):
    config = "dataplane = { workers = 2; };"
    rig = Rig(network, config, {"west": keys, "east": ""}, type, queues=4).start()
    assert all("west" in str(row["queues"]) for row in rig.api.show("workers"))
    flows = [{"src": f"198.51.100.{host}", "dst": rig.east.peer} for host in range(1, 65)]
    for flow in flows:
        rig.west.send(ipv4(**flow))
    assert (sorted(rig.east.wire.receive() for _ in flows)
            == sorted(rig.east.outbound(ipv4(ttl=63, **flow)) for flow in flows))
    rig.expect_silence()


def test_a_port_takes_its_devices_mac_unless_given_one(rig, network):
    network.wire(rig.router, "spare")
    rig.api.do("add.port name north type af_packet device spare address 10.0.3.1/24")
    linux = rig.router.namespace
    assert rig.router.port("north")["mac"] == linux.link("spare")["address"]
    assert linux.link("north")["address"] == linux.link("spare")["address"]
    rig.api.do("del.port name north")
    linux.ip("link delete spare")


def test_deleting_a_port_removes_all_that_adding_it_made(rig):
    before = rig.router.state()
    rig.api.do("add.port name north type tap device dev3 address 10.0.3.1/24")
    assert ("north", "10.0.3.1", 24) in rig.router.namespace.state()["addresses"]
    rig.api.do("del.port name north")
    assert rig.router.state() == before


def test_changing_a_ports_address_moves_its_subnet(rig):
    rig.api.do(f"del.neighbor address {rig.west.peer}")
    rig.api.do("set.port name west address 10.0.9.1/24")
    addresses = rig.router.namespace.state()["addresses"]
    assert [row for row in addresses if row[0] == "west"] == [("west", "10.0.9.1", 24)]
    rig.east.send(ipv4(src=rig.east.peer, dst=rig.west.peer))
    rig.expect_drops({"no-route": 1})


def test_a_pci_device_that_is_not_there_is_a_clear_error_at_start(network):
    router = network.router()
    before = router.namespace.state()
    said = router.fail_to_start("""ports = (
      { name = "west"; type = "tap"; device = "dev1"; address = "10.0.1.1/24"; },
      { name = "east"; type = "pci"; device = "ffff:ff:1f.7"; }
    );""")
    assert f"{router.config_path}:3:" in said and "ffff:ff:1f.7" in said
    assert router.namespace.state() == before and not router.socket_path.exists()
