"""Every MPLS frame captured from real routers, switched and compared with a model."""
import pytest
from scapy.utils import RawPcapReader, checksum

from harness.icmp import TIME_EXCEEDED, IcmpError
from harness.packets import Label, split_stack, stack, tag
from harness.paths import shared

pytestmark = pytest.mark.undissected

CONFIG = ""
RIG_OPTIONS = {"ports": {"west": "mpls-mtu = 1600;", "east": "mpls-mtu = 1600;"}, "mtu": 1600}
ETHERNET, PPP = 1, 9
MPLS_HEADERS = {ETHERNET: (12, b"\x88\x47"), PPP: (0, b"\xff\x03\x02\x81")}
# The numbers of MPLS frames are tshark's.
CAPTURES = {
    "tcpdump/lspping-fec-ldp.pcap": 8,
    "tcpdump/lspping-fec-rsvp.pcap": 5,
    "tcpdump/mpls-traceroute.pcap": 9,
    "wireshark-wiki/LDP_Over_RSVP_3-Layers_Label.cap": 100,
    "wireshark-wiki/mpls-basic.cap": 17,
    "wireshark-wiki/mpls-exp.cap": 11,
    "wireshark-wiki/mpls-twolevel.cap": 15,
}


def read_capture(name):
    with shared(f"captures/{name}").open("rb") as capture:
        reader = RawPcapReader(capture)
        return reader.linktype, [frame for frame, _ in reader]


def labelled_packets(name):
    """The (labels, payload) of each MPLS frame, freed of its link layer."""
    link_type, frames = read_capture(name)
    offset, marker = MPLS_HEADERS[link_type]
    return [split_stack(bytes(12) + b"\x88\x47" + frame[offset + len(marker):])
            for frame in frames if frame.startswith(marker, offset)]


def model(labels, payload, out):
    """The payload and labels that leave, by RFC 3032 and RFC 3443's uniform model."""
    top, *below = labels
    ttl = top.ttl - 1
    if out:
        return payload, [Label(value, ttl, top.tc) for value in out] + below
    if below:
        return payload, [below[0]._replace(ttl=ttl), *below[1:]]
    packet = bytearray(payload[:int.from_bytes(payload[2:4])])
    packet[8], packet[10:12] = ttl, bytes(2)
    packet[10:12] = checksum(bytes(packet[:(packet[0] & 15) * 4])).to_bytes(2)
    return bytes(packet), []


@pytest.mark.parametrize("out", [[200], [300, 201], []], ids=["swap", "push", "pop"])
@pytest.mark.parametrize("name", CAPTURES)
def test_captured_frames_are_switched_as_the_model_says(rig, name, out):
    packets = labelled_packets(name)
    assert len(packets) == CAPTURES[name]
    for value in {labels[0].value for labels, _ in packets}:
        rig.api.call("add.label", {"in": value, "out": out or [3], "via": rig.east.peer})
    for labels, payload in packets:
        rig.west.send(payload, *labels)
        if labels[0].ttl > 1:
            packet, written = model(labels, payload, out)
            rig.east.expect(packet, *written)
        else:
            error = IcmpError(rig.east)
            assert (error.kind, error.reported) == (TIME_EXCEEDED, stack(*labels))
            assert error.quotes(payload)


def test_captured_802_1ad_frames_lose_their_service_tag(rig):
    _, frames = read_capture("tcpdump/802.1ad_QinQ.pcap")
    assert len(frames) == 2
    rig.api.do("add.vlan port west vid 200 inner-vid 2001 pop 1 to east")
    for frame in frames:
        rig.west.wire.send(frame)
        rig.east.expect_frame(frame[:12] + tag(2001) + frame[20:])
