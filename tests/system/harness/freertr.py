"""freeRtr, from $LSRD_FREERTR: its jar, or its folder of classes.

It runs in a namespace that leads only to the test's routers, and reads no file but those made here.
Its interfaces are UDP sockets, so a thread carries their frames to and from veths.
"""
import contextlib
import os
import select
import socket
import subprocess
import tempfile
import threading
from pathlib import Path

import pytest

from .waiting import wait_until
from .wire import ETH_P_ALL, PACKET_IGNORE_OUTGOING, SOL_PACKET

LOOPBACK, FIRST_PORT, VTY_PORT = "127.0.0.1", 20000, 2323
START_PATIENCE = 60
CONFIG = """hostname peer
vrf definition v1
 rd 1:1
 exit
interface loopback0
 vrf forwarding v1
 ipv4 address {router_id} 255.255.255.255
 mpls rsvp4
 exit
{interfaces}server telnet vty
 security protocol telnet
 no exec authorization
 no login authentication
 vrf v1
 exit
"""
INTERFACE = """interface ethernet{number}
 vrf forwarding v1
 ipv4 address {address} 255.255.255.0
 mpls enable
 mpls rsvp4
 exit
"""


def installed():
    """Skips the test where there is none."""
    path = os.environ.get("LSRD_FREERTR")
    if not path:
        pytest.skip("set LSRD_FREERTR to freeRtr's jar or folder of classes")
    if not Path(path).exists():
        pytest.fail(f"LSRD_FREERTR is {path}, which does not exist", pytrace=False)
    return Path(path).resolve()


class Link(threading.Thread):
    """Joins a veth to an interface, and keeps the frames that freeRtr `received` and `sent`."""

    def __init__(self, namespace, device, number):
        super().__init__(daemon=True)
        self.received, self.sent, self._open = [], [], True
        self._its_port, own_port = FIRST_PORT + 2 * number, FIRST_PORT + 2 * number + 1
        self.hardware = (f"int eth{number} eth 0200.00ff.00{number:02}"
                         f" {LOOPBACK} {self._its_port} {LOOPBACK} {own_port}\n")
        self._veth = namespace.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self._veth.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        self._veth.bind((device, ETH_P_ALL))
        self._udp = namespace.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._udp.bind((LOOPBACK, own_port))
        self.start()

    def run(self):
        while self._open:
            ready = select.select([self._veth, self._udp], [], [], 0.1)[0]
            if self._veth in ready:
                self.received.append(self._veth.recv(65536))
                self._udp.sendto(self.received[-1], (LOOPBACK, self._its_port))
            if self._udp in ready:
                self.sent.append(self._udp.recv(65536))
                self._veth.send(self.sent[-1])

    def close(self):
        self._open = False
        self.join()
        self._veth.close()
        self._udp.close()


class FreeRtr:
    def __init__(self, network, router_id):
        self._classes = installed()
        self._network, self.router_id = network, router_id
        self.namespace = network.namespace("freertr")
        self.namespace.disable_ipv6()
        self.folder = Path(tempfile.mkdtemp(prefix="freertr", dir=network.folder))
        self._links, self._interfaces = [], ""
        self._process = self._vty = None

    def join(self, router, device, address):
        """Gives an lsrd the veth `device`, with freeRtr at its far end on a /24."""
        number = len(self._links) + 1
        self._network.cable(router.namespace, device, self.namespace, f"eth{number}", mtu=1600)
        self._links.append(self._network.enter_context(contextlib.closing(
            Link(self.namespace, f"eth{number}", number))))
        self._interfaces += INTERFACE.format(number=number, address=address)
        return self._links[-1]

    def start(self, routes):
        """`routes` maps each host address to its next hop. This does not wait."""
        (self.folder / "hw.txt").write_text("".join(link.hardware for link in self._links)
                                            + f"tcp2vrf {VTY_PORT} v1 23 {LOOPBACK}\n")
        (self.folder / "sw.txt").write_text(
            CONFIG.format(router_id=self.router_id, interfaces=self._interfaces)
            + "".join(f"ipv4 route v1 {to} 255.255.255.255 {via}\n" for to, via in routes.items()))
        with open(self.folder / "log", "ab") as log:
            self._process = self.namespace.spawn(
                "java", "-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1",
                "-XX:-UsePerfData", "-cp", self._classes, "org.freertr.router", "routers", "hw.txt",
                "sw.txt", cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def wait(self):
        wait_until(self._connect, "freeRtr's vty", START_PATIENCE)
        self._network.callback(self._vty.close)
        self.ask("terminal length 0")

    def _connect(self):
        assert self._process.poll() is None, (self.folder / "log").read_text(errors="replace")
        self._vty = self.namespace.socket(socket.AF_INET, socket.SOCK_STREAM)
        self._vty.settimeout(START_PATIENCE)
        try:
            self._vty.connect((LOOPBACK, VTY_PORT))
            return self._read_to_prompt()
        except ConnectionError:
            self._vty.close()
            return None

    def _read_to_prompt(self, echo=b""):
        text = b""
        while not (echo in text and text.rstrip().endswith(b"#")):
            if not (more := self._vty.recv(65536)):
                raise ConnectionResetError("freeRtr closed its vty")
            text += more
        return text.decode(errors="replace")

    def ask(self, command):
        self._vty.sendall(command.encode() + b"\r\n")
        return self._read_to_prompt(echo=b"\n")

    def configure(self, *lines):
        for line in ("configure terminal", *lines, "end"):
            answer = self.ask(line)
            assert "invalid" not in answer, answer

    def sessions(self):
        return self.ask("show ipv4 rsvp v1 summary")
