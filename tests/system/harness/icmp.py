"""Reads ICMP and ICMPv6 errors, checking their form against RFC 4884 and RFC 4950."""
import struct

from scapy.layers.inet import IP
from scapy.layers.inet6 import IPv6
from scapy.utils import checksum

from .packets import MPLS, mac_bytes, split_stack

NET_UNREACHABLE, HOST_UNREACHABLE, PORT_UNREACHABLE = (3, 0), (3, 1), (3, 3)
FRAGMENTATION_NEEDED, TIME_EXCEEDED = (3, 4), (11, 0)
TOO_BIG6, TIME_EXCEEDED6 = (2, 0), (3, 0)


def _label_stack_object(extension):
    version, length, kind = struct.unpack_from("!B3xHH", extension)
    assert version == 0x20 and checksum(extension) == 0
    assert kind == 0x0101 and length == len(extension) - 4
    return extension[8:]


def _without_ttl(packet):
    if packet[0] >> 4 == 6:
        return packet[:7] + packet[8:]
    return packet[:8] + packet[9:10] + packet[12:]


class IcmpError:
    """The next frame that reaches a side of the rig.

    `labels` are those that it travels under, and `reported` is the stack in its extension.
    """

    def __init__(self, side):
        frame = side.wire.receive()
        assert frame[:12] == mac_bytes(side.peer_mac) + mac_bytes(side.mac)
        labelled = frame[12:14] == struct.pack("!H", MPLS)
        self.labels, packet = split_stack(frame) if labelled else ([], frame[14:])
        message, quoted_length = (self._ipv6 if packet[0] >> 4 == 6 else self._ipv4)(packet)
        self.kind = (message[0], message[1])
        self.quoted, self.reported = message[8:], None
        if quoted_length and len(self.quoted) > quoted_length:
            assert quoted_length >= 128
            self.reported = _label_stack_object(self.quoted[quoted_length:])
            self.quoted = self.quoted[:quoted_length]

    def _ipv4(self, packet):
        self.ip = IP(packet)
        message = packet[20:self.ip.len]
        assert self.ip.proto == 1 and checksum(packet[:20]) == 0 and checksum(message) == 0
        assert self.ip.len <= 576, "RFC 1812 section 4.3.2.3"
        self.ttl, self.mtu = self.ip.ttl, int.from_bytes(message[6:8])
        return message, message[5] * 4

    def _ipv6(self, packet):
        self.ip = IPv6(packet)
        message = packet[40:40 + self.ip.plen]
        pseudo_header = packet[8:40] + struct.pack("!II", len(message), 58)
        assert self.ip.nh == 58 and checksum(pseudo_header + message) == 0
        assert len(packet) <= 1280, "an ICMPv6 error must fit the smallest MTU"
        self.ttl, self.mtu = self.ip.hlim, int.from_bytes(message[4:8])
        return message, 0 if message[0] == TOO_BIG6[0] else message[4] * 8

    def quotes(self, packet):
        """Whether it holds the packet's start, then only zeros. The TTL may have been changed."""
        size = min(len(packet), len(self.quoted))
        return (size >= min(len(packet), 128) and not any(self.quoted[size:])
                and _without_ttl(self.quoted[:size]) == _without_ttl(packet[:size]))
