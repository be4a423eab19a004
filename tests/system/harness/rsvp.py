"""RSVP messages as bytes, written from RFCs 2205, 2210 and 3209, and a neighbour to send them.

A message's objects are a list of Object. scapy supplies the IP header and the checksum.
"""
import socket
import struct
import time
from typing import NamedTuple

from scapy.layers.inet import IP, IPOption_Router_Alert
from scapy.utils import checksum

from .waiting import PATIENCE

PROTOCOL = 46
PATH, RESV, PATH_ERROR, RESV_ERROR, PATH_TEAR, RESV_TEAR, RESV_CONFIRM = range(1, 8)
BUNDLE, ACK, SUMMARY, HELLO = 12, 13, 15, 20
SESSION, HOP, TIME_VALUES, ERROR, STYLE, FLOWSPEC, FILTER, SENDER = 1, 3, 5, 6, 8, 9, 10, 11
TSPEC, ADSPEC, CONFIRM, LABEL, LABEL_REQUEST, ERO, RRO, ATTRIBUTE = 12, 13, 15, 16, 19, 20, 21, 207
INTEGRITY = 4
FIXED_FILTER, SHARED_EXPLICIT = 0x0a, 0x12
RECORD_LABELS, SHARING_DESIRED = 2, 4
CONTROLLED_LOAD, IMPLICIT_NULL = 5, 3
HEAD, TAIL = "10.255.0.100", "10.255.0.200"
address = socket.inet_aton


class Object(NamedTuple):
    number: int
    c_type: int
    body: bytes

    def __bytes__(self):
        return struct.pack("!HBB", 4 + len(self.body), self.number, self.c_type) + self.body


def word(number, value):
    return Object(number, 1, struct.pack("!I", value))


def session(tunnel=1, to=TAIL):
    return Object(SESSION, 7, address(to) + struct.pack("!I", tunnel) + address(HEAD))


def hop(own, handle=0):
    return Object(HOP, 1, address(own) + struct.pack("!I", handle))


def sender(lsp=1, number=SENDER):
    return Object(number, 7, address(HEAD) + struct.pack("!I", lsp))


def traffic(bits, number=TSPEC, service=1):
    """RFC 2210 sections 3.1 and 3.2.1."""
    return Object(number, 2, struct.pack("!HHBxHBxHfffII", 0, 7, service, 6, 127, 5,
                                         bits / 8, 10000, bits / 8, 20, 1500))


def flowspec(bits, service=CONTROLLED_LOAD):
    return traffic(bits, FLOWSPEC, service)


def adspec(hops=1, bits=1e9, mtu=1500):
    """RFC 2210 section 3.3, with an empty Controlled-Load fragment."""
    return Object(ADSPEC, 2, struct.pack("!HHBxH HHI HHf HHI HHI BxH", 0, 10, 1, 8, 4 << 8, 1, hops,
                                         6 << 8, 1, bits / 8, 8 << 8, 1, 0, 10 << 8, 1, mtu, 5, 0))


def strict(node, length=32):
    return b"\x01\x08" + address(node) + bytes([length, 0])


def loose(node):
    return b"\x81" + strict(node)[1:]


def route(*steps, number=ERO):
    """A step is a subobject, or an address for a strict one."""
    return Object(number, 1, b"".join(strict(step) if isinstance(step, str) else step
                                      for step in steps))


def attribute(setup=7, holding=7, flags=SHARING_DESIRED):
    return Object(ATTRIBUTE, 7, bytes([setup, holding, flags, 4]) + b"test")


def error(node, code, value):
    return Object(ERROR, 1, address(node) + struct.pack("!xBH", code, value))


def changed(objects, *replacements, without=None):
    """Each replacement takes the place of the object of its class, or else goes last."""
    new = {each.number: each for each in replacements}
    return [new.pop(each.number, each) for each in objects if each.number != without] + [
        *new.values()]


def encode(type, objects, version=1, flags=0, length=None):
    """`objects` may hold raw bytes too."""
    body = b"".join(map(bytes, objects))
    message = struct.pack("!BBHBxH", version << 4 | flags, type, 0, 255,
                          8 + len(body) if length is None else length) + body
    return message[:2] + struct.pack("!H", checksum(message)) + message[4:]


class Message:
    """One that was sent or captured. Indexing by class gives the first such object."""

    def __init__(self, packet):
        self.ip = IP(packet)
        self.bytes = data = packet[4 * self.ip.ihl:self.ip.len]
        self.type, self.ttl, length = struct.unpack_from("!xB2xBxH", data)
        assert length == len(data)
        self.objects, offset = [], 8
        while self.type != BUNDLE and offset < length:
            size, number, c_type = struct.unpack_from("!HBB", data, offset)
            assert size >= 4 and size % 4 == 0 and offset + size <= length
            self.objects.append(Object(number, c_type, data[offset + 4:offset + size]))
            offset += size
        assert checksum(data) == 0 or (data[2:4] == bytes(2) and self.all(INTEGRITY))

    def __repr__(self):
        return f"<type {self.type}: {self.objects}>"

    def all(self, number):
        return [each for each in self.objects if each.number == number]

    def __getitem__(self, number):
        assert self.all(number), f"no object of class {number} in {self}"
        return self.all(number)[0]

    def word(self, number):
        return int.from_bytes(self[number].body[:4], "big")

    @property
    def router_alert(self):
        return any(isinstance(option, IPOption_Router_Alert) for option in self.ip.options)

    @property
    def error(self):
        """The code and the value."""
        return struct.unpack_from("!BH", self[ERROR].body, 5)

    def bits(self, number):
        return 8 * struct.unpack_from("!f", self[number].body, 12)[0]

    @property
    def adspec(self):
        """The hop count, bandwidth in bits a second and MTU."""
        hops, bandwidth, mtu = struct.unpack_from("!12xI4xf12xI", self[ADSPEC].body)
        return hops, 8 * bandwidth, mtu

    def steps(self, number):
        """Of a route: addresses, and labels as numbers."""
        body, steps = self[number].body, []
        while body:
            steps.append(int.from_bytes(body[4:8], "big") if body[0] == 3
                         else socket.inet_ntoa(body[2:6]))
            body = body[body[1]:]
        return steps


def is_rsvp(frame):
    return frame[12:14] == b"\x08\x00" and frame[23] == PROTOCOL


class Neighbor:
    """A router at one Side of a rig, which sends only what it is told to."""

    def __init__(self, side):
        self.side = side

    def send_bytes(self, message, to=None):
        """With `to`, it goes as a Path does."""
        header = (IP(src=HEAD, dst=to, options=[IPOption_Router_Alert()]) if to
                  else IP(src=self.side.peer, dst=self.side.address))
        header.proto, header.ttl = PROTOCOL, 255
        self.side.send(bytes(header / message))

    def send(self, type, objects):
        to = socket.inet_ntoa(objects[0].body[:4]) if type in (PATH, PATH_TEAR) else None
        self.send_bytes(encode(type, objects), to)

    def _frames(self, timeout):
        deadline = time.monotonic() + timeout
        return iter(lambda: self.side.wire.poll(deadline - time.monotonic()), None)

    def _messages(self, timeout):
        return (Message(frame[14:]) for frame in self._frames(timeout) if is_rsvp(frame))

    def expect(self, type, of=None):
        """The next message of the type, and for the SESSION object `of`. Others are discarded."""
        others = []
        for message in self._messages(PATIENCE):
            if message.type == type and of in (None, *message.all(SESSION)):
                return message
            others.append(message)
        raise AssertionError(f"no message of type {type} came to {self.side.name}, only {others}")

    def drain(self):
        """The messages but for Hellos that come within a moment."""
        return [message for message in self._messages(0.05) if message.type != HELLO]

    def expect_data(self, packet, *labels):
        """The next frame that is not RSVP's."""
        frame = next((frame for frame in self._frames(PATIENCE) if not is_rsvp(frame)), b"")
        assert frame.hex(" ") == self.side.outbound(packet, *labels).hex(" ")
