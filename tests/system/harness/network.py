"""Namespaces, routers and the links between them, all removed together."""
import contextlib
import os
import tempfile
from pathlib import Path

import pytest

from .namespace import Namespace
from .router import Router
from .wire import Wire


class Network(contextlib.ExitStack):
    def __init__(self):
        super().__init__()
        if os.geteuid():
            pytest.skip("making network namespaces needs root")
        # Not pytest's tmp_path, which can be too long for a Unix socket.
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="lsrtest-")))
        self._far_side = None
        self._routers = []

    def __exit__(self, *failure):
        # Routers go first, or they would see their devices vanish.
        for router in self._routers:
            self.callback(router.stop)
        return super().__exit__(*failure)

    def _own(self, thing):
        return self.enter_context(contextlib.closing(thing))

    def namespace(self, role):
        return self._own(Namespace(role))

    def router(self, name="router", release=False):
        """A router in a namespace of its own. Give it devices, then start it."""
        folder = Path(tempfile.mkdtemp(prefix=name, dir=self.folder))
        self._routers.append(Router(self.namespace(name), folder, release))
        return self._routers[-1]

    @staticmethod
    def cable(near, near_device, far, far_device, mtu=1500, queues=1):
        """A veth pair between two namespaces, up at both ends."""
        options = f"mtu {mtu} numrxqueues {queues} numtxqueues {queues}"
        near.ip(f"link add {near_device} up {options} type veth"
                f" peer name {far_device} {options} netns {far.name}")
        far.ip(f"link set {far_device} up")

    def wire(self, router, device, **cable_options):
        """Gives the router a veth named `device`, and returns its far end."""
        if not self._far_side:
            self._far_side = self.namespace("wires")
            self._far_side.disable_ipv6()
        self.cable(router.namespace, device, self._far_side, f"far-{device}", **cable_options)
        return self.listen(self._far_side, f"far-{device}")

    def listen(self, namespace, device):
        """A wire on a device that exists, such as the one that a tap port made."""
        return self._own(Wire(namespace, device))

    def host(self, router, device, address, gateway):
        """A Linux host behind the router's new veth `device`. Returns its namespace."""
        host = self.namespace("host")
        self.cable(router.namespace, device, host, "eth0")
        host.ip(f"address add {address} dev eth0", f"route add default via {gateway}")
        # A veth leaves TCP and UDP checksums to hardware that is not there.
        host.run("ethtool", "-K", "eth0", "tx", "off")
        return host
