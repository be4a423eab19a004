"""lsrd beside DPDK's own drivers: as a memif peer, and on the ethdev code that PCI ports use."""
import mmap
import os
import socket
import struct
import subprocess

import pytest

from harness.packets import Label, ipv4
from harness.rig import SWAP, Rig
from harness.waiting import wait_until

EAST = 'type = "af_packet"; device = "dev2";'
HELLO, INIT, ADD_REGION, ADD_RING, CONNECT, CONNECTED, DISCONNECT = range(2, 9)
SLOTS, RING_BYTES, REGION_BYTES = 8, 256, 8192


def start_with_east(network, keys, **options):
    rig = Rig(network, SWAP, **options)
    rig.router.start(rig.text().replace(EAST, keys))
    rig.router.wait_for_port("west")
    return rig


def expect_both_ways(rig, sizes):
    rig.router.wait_for_port("east")
    rig.api.do("add.label in 300 out 400 via 10.0.1.2")
    for size in sizes:
        rig.east.send(ipv4(size), 300)  # first, as a peer offers no buffers until it polls
        rig.west.expect(ipv4(size), Label(400, 63))
        rig.west.send(ipv4(size), 100)
        rig.east.expect(ipv4(size), Label(200, 63))


def test_a_port_on_an_ethdev_driver_forwards_and_can_be_opened_again(network):
    rig = start_with_east(network, 'type = "vdev"; device = "net_af_packet0,iface=dev2";')
    expect_both_ways(rig, [28, 1400])
    rig.api.do("set.port name east mtu 1400")
    rig.router.wait_for_port("east")
    rig.expect_swap()


@pytest.mark.parametrize("role, other", [("server", "client"), ("client", "server")])
def test_memif_is_understood_by_dpdks_driver(network, role, other):
    path = network.folder / "memif.sock"
    rig = start_with_east(network, f'type = "memif"; device = "{path}"; role = "{role}";')
    cpu = min(os.sched_getaffinity(0))
    testpmd = rig.router.namespace.spawn(
        "dpdk-testpmd", "--no-huge", "-m", "256", "--no-shconf", "--no-pci", "--no-telemetry",
        f"--lcores=(0,1)@{cpu}", "--vdev=net_af_packet0,iface=dev2",
        f"--vdev=net_memif0,role={other},socket={path},socket-abstract=no,bsize=512", "--",
        "--total-num-mbufs=4096", "--no-flush-rx", stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        env={**os.environ, "RUNTIME_DIRECTORY": str(network.folder)})
    try:
        expect_both_ways(rig, [28, 46, 400, 1400])
    finally:
        testpmd.kill()
        testpmd.communicate()
    rig.router.wait_for_port("east", "down")


class Peer:
    """A memif client that writes whatever it is told into its slots."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.socket.connect(str(path))
        assert self.socket.recv(128)[0] == HELLO
        self.file = os.memfd_create("peer")
        os.ftruncate(self.file, REGION_BYTES)
        self.memory = mmap.mmap(self.file, REGION_BYTES)
        self.head = 0
        self.ask(INIT, "HI", 0x0200, 0)
        self.ask(ADD_REGION, "HQ", 0, REGION_BYTES, descriptors=[self.file])

    def ask(self, kind, layout="", *fields, descriptors=()):
        message = struct.pack("<H" + layout, kind, *fields).ljust(128, b"\0")
        socket.send_fds(self.socket, [message], descriptors)
        return self.socket.recv(128)[0]

    def add_ring(self, to_server, offset):
        return self.ask(ADD_RING, "HHHIB", to_server, 0, 0, offset, SLOTS.bit_length() - 1)

    def offer(self, region, length, offset, flags=0):
        struct.pack_into("<HHII", self.memory, 128 + 16 * self.head, flags, region, length, offset)
        self.head += 1
        struct.pack_into("<H", self.memory, 6, self.head)

    def close(self):
        self.socket.close()
        os.close(self.file)


@pytest.fixture
def peer(network):
    path = network.folder / "memif.sock"
    rig = start_with_east(network, f'type = "memif"; device = "{path}";')
    made = Peer(path)
    yield rig, made
    made.close()


def test_a_ring_outside_its_region_is_refused(peer):
    _, client = peer
    assert client.add_ring(1, REGION_BYTES - 64) == DISCONNECT


def test_slots_that_point_outside_the_shared_memory_are_counted_and_skipped(peer):
    rig, client = peer
    for to_server, offset in [(1, 0), (0, RING_BYTES)]:
        struct.pack_into("<IH", client.memory, offset, 0x3e31f20, 1)
        client.add_ring(to_server, offset)
    assert client.ask(CONNECT) == CONNECTED
    rig.api.do("add.label in 300 out 400 via 10.0.1.2")
    frame = rig.east.inbound(ipv4(), 300)
    client.memory[1024:1024 + len(frame)] = frame
    client.offer(0, 100, REGION_BYTES - 50)
    client.offer(3, 100, 0)
    client.offer(0, 0xffffffff, 1024)
    client.offer(0, len(frame), 1024)
    rig.west.expect(ipv4(), Label(400, 63))
    wait_until(lambda: rig.router.drops() == {"rx-missed": 3}, "three bad slots")
