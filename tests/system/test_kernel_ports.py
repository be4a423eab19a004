"""What every port on a kernel interface must do, with the interface as Linux makes it."""
import re

import pytest
from scapy.layers.inet import ICMP, IP

from harness.network import Network
from harness.packets import DOT1AD, Label, ipv4, tag, tagged
from harness.rig import KERNEL_PORT_TYPES, SWAP, Rig
from harness.waiting import wait_for_value

CONFIG = SWAP + """
vlans = (
  { port = "west"; vid = 10; to = "east"; },
  { port = "west"; vid = 20; inner-vid = 7; to = "east"; swap = 30; }
);
"""


@pytest.fixture(scope="module", params=KERNEL_PORT_TYPES)
def module_rig(request):
    with Network() as network:
        yield Rig(network, CONFIG, type=request.param, ipv6=True).start()


def test_frames_of_every_size_pass_whole(rig):
    for size in [28, 42, 43, 500, 1495, 1496]:
        rig.west.send(ipv4(size), 100)
        rig.east.expect(ipv4(size), Label(200, 63))


def test_a_1518_byte_frame_is_not_truncated(rig):
    frame = tagged(tag(10), size=1500)
    rig.west.wire.send(frame)
    rig.east.expect_frame(frame)


@pytest.mark.parametrize("before, after", [
    ([tag(10, 5)], [tag(10, 5)]),
    ([tag(10, 5, DOT1AD)], [tag(10, 5, DOT1AD)]),
    ([tag(20, 3, DOT1AD), tag(7, 1)], [tag(30, 3, DOT1AD), tag(7, 1)]),
    ([tag(20), tag(7)], [tag(30), tag(7)]),
], ids=["802.1q", "802.1ad", "802.1ad-over-802.1q", "802.1q-twice"])
def test_tags_that_linux_moves_into_metadata_are_restored(rig, before, after):
    rig.west.wire.send(tagged(*before))
    rig.east.expect_frame(tagged(*after))


def test_a_ping_is_answered_once_although_linux_has_the_device_too(rig):
    rig.west.send(bytes(IP(src=rig.west.peer, dst=rig.west.address) / ICMP(id=7)))
    reply = IP(rig.west.wire.receive()[14:])
    assert (reply.src, reply[ICMP].type, reply[ICMP].id) == (rig.west.address, 0, 7)
    rig.expect_silence()


def test_a_port_does_not_receive_what_it_sends(rig):
    before = rig.router.port("east")["rx-packets"]
    rig.expect_swap()
    rig.expect_silence()
    assert rig.router.port("east")["rx-packets"] == before


def test_buffers_are_recycled_and_order_is_kept(rig):
    """More frames than any ring holds."""
    packets = [ipv4(id=number) for number in range(100)]
    frames = [rig.west.inbound(packet, 100) for packet in packets]
    switched = [rig.east.outbound(packet, Label(200, 63)) for packet in packets]
    for _ in range(100):
        rig.west.wire.send(*frames)
        assert [rig.east.wire.receive() for _ in frames] == switched


def test_frames_that_overflow_the_receive_queue_are_counted_as_missed(rig):
    with rig.router.frozen():
        rig.west.wire.send(*[rig.west.inbound(ipv4(), 999)] * 20000)

    def accounted_for():
        drops = rig.router.drops()
        return drops.get("rx-missed", 0) + drops.get("unknown-label", 0)

    wait_for_value(accounted_for, 20000)
    assert rig.router.drops()["rx-missed"] > 0
    rig.expect_swap()


def test_a_port_can_be_deleted_and_added_again_at_once(rig):
    """The kernel frees an AF_XDP queue some time after its socket closes."""
    port, = [port for port in rig.router.running_config()["ports"] if port["name"] == "west"]
    rig.api.do(f"del.neighbor address {rig.west.peer}")
    rig.api.do("del.vlan port west vid 10")
    rig.api.do("del.vlan port west vid 20 inner-vid 7")
    for _ in range(3):
        rig.api.do("del.port name west")
        rig.api.call("add.port", port)
    rig.attach(rig.west)
    rig.expect_swap()


def test_the_log_holds_no_noise_from_the_drivers(rig):
    own = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+Z (info|warning|error): ")
    lines = rig.router.log().splitlines()
    assert [line for line in lines if not own.match(line) or re.search("multiq|bpffs", line)] == []
