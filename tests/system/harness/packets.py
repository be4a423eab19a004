"""Frames as bytes, so that a test states all that it expects."""
import struct
from typing import NamedTuple

from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6

IPV4, ARP, IPV6, MPLS, DOT1Q, DOT1AD = 0x0800, 0x0806, 0x86dd, 0x8847, 0x8100, 0x88a8
EXPERIMENTAL = 0x88b5
BROADCAST = "ff:ff:ff:ff:ff:ff"
SOURCE, DESTINATION = "198.51.100.7", "203.0.113.9"
SOURCE6, DESTINATION6 = "2001:db8:1::7", "2001:db8:2::9"
UDP_PORT = 40404


class Label(NamedTuple):
    value: int
    ttl: int = 64
    tc: int = 0


def stack(*labels, bottom=True):
    """Label stack entries, top first. A bare number has Label's defaults."""
    entries = [Label(label) if isinstance(label, int) else label for label in labels]
    return b"".join(struct.pack("!I", value << 12 | tc << 9 | (bottom and i == len(entries)) << 8
                                | ttl) for i, (value, ttl, tc) in enumerate(entries, 1))


def split_stack(frame):
    """The labels of an untagged MPLS frame, and what is below them."""
    assert frame[12:14] == struct.pack("!H", MPLS)
    labels = []
    for offset in range(14, len(frame), 4):
        word, = struct.unpack_from("!I", frame, offset)
        labels.append(Label(word >> 12, word & 255, word >> 9 & 7))
        if word & 0x100:
            return labels, frame[offset + 4:]
    raise AssertionError(f"no bottom of stack in {frame.hex()}")


def filler(length):
    """Bytes in which a shift or a cut shows."""
    return (bytes(range(1, 252)) * (length // 251 + 1))[:length]


def ipv4(size=100, dport=UDP_PORT, **fields):
    """A UDP packet of `size` bytes in all; `fields` are those of scapy's IP."""
    header = IP(**{"src": SOURCE, "dst": DESTINATION, **fields}) / UDP(sport=UDP_PORT, dport=dport)
    return bytes(header / filler(size - len(header)))


def ipv6(size=100, **fields):
    header = IPv6(**{"src": SOURCE6, "dst": DESTINATION6, **fields})
    return bytes(header / UDP(sport=UDP_PORT, dport=UDP_PORT) / filler(size - 48))


def mac_bytes(mac):
    return bytes.fromhex(mac.replace(":", ""))


def tag(vid, priority=0, tpid=DOT1Q):
    return struct.pack("!HH", tpid, priority << 13 | vid)


def ethernet(destination, source, ethertype, payload, tags=b""):
    addresses = mac_bytes(destination) + mac_bytes(source)
    return addresses + tags + struct.pack("!H", ethertype) + payload


def carry(destination, source, packet, labels=(), ethertype=None):
    """A frame with an IP packet, or with any payload under labels."""
    if ethertype is None:
        ethertype = MPLS if labels else IPV6 if packet[0] >> 4 == 6 else IPV4
    return ethernet(destination, source, ethertype, stack(*labels) + packet)


def tagged(*tags, mac="02:00:00:00:00:cc", size=100):
    """A frame between two stations that are not the router, with `size` bytes of payload."""
    return ethernet(mac, "02:00:00:00:00:dd", EXPERIMENTAL, filler(size), b"".join(tags))


def padded(frame):
    return frame.ljust(60, b"\0")
