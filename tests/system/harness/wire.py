"""A raw socket that sends and receives exact bytes at the far end of a port."""
import select
import socket
import struct
import time

from . import dissector
from .waiting import PATIENCE

ETH_P_ALL = 3
SOL_PACKET, PACKET_AUXDATA, PACKET_IGNORE_OUTGOING = 263, 8, 23
SO_RCVBUFFORCE, SO_TIMESTAMPNS = 33, 35
TP_STATUS_VLAN_VALID = 0x10
QUIET = 0.05


class Frame(bytes):
    """A received frame. `time` is when the kernel got it, in seconds."""
    time = 0.0


def _is_ipv6_chatter(frame):
    return frame[:2] == b"\x33\x33" and frame[12:14] == b"\x86\xdd"


class Wire:
    def __init__(self, namespace, device):
        self.namespace, self.device = namespace, device
        self._socket = namespace.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self._socket.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
        self._socket.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        self._socket.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        self._socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        self._socket.bind((device, ETH_P_ALL))

    def close(self):
        self._socket.close()

    def set_link(self, state):
        """Takes this end "up" or "down", and with it the carrier at the other."""
        self.namespace.ip(f"link set {self.device} {state}")
        self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)  # Clears ENETDOWN.

    def send(self, *frames):
        for frame in frames:
            self._socket.send(frame)

    def _read(self):
        data, ancillary, _, _ = self._socket.recvmsg(65536, 256)
        notes = {(level, kind): note for level, kind, note in ancillary}
        status, *_, tci, tpid = struct.unpack("IIIHHHH", notes[SOL_PACKET, PACKET_AUXDATA])
        if status & TP_STATUS_VLAN_VALID:
            data = data[:12] + struct.pack("!HH", tpid, tci) + data[12:]
        seconds, nanoseconds = struct.unpack("ll", notes[socket.SOL_SOCKET, SO_TIMESTAMPNS])
        frame = Frame(data)
        frame.time = seconds + nanoseconds / 1e9
        return frame

    def poll(self, timeout):
        """The next frame, or None."""
        deadline = time.monotonic() + timeout
        while select.select([self._socket], [], [], max(0, deadline - time.monotonic()))[0]:
            frame = self._read()
            if not _is_ipv6_chatter(frame):
                dissector.record(frame)
                return frame
        return None

    def receive(self, timeout=PATIENCE / 2):
        frame = self.poll(timeout)
        assert frame is not None, f"no frame came to {self.device} in {timeout} s"
        return frame

    def drain(self, quiet=QUIET):
        """All frames until none has come for `quiet` seconds."""
        return list(iter(lambda: self.poll(quiet), None))
