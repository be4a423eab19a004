"""What FRR and BIRD have in common as neighbours of lsrd. Each runs in a namespace of its own."""
import contextlib
import dataclasses
import signal
import subprocess
import tempfile
from pathlib import Path

HELLO, DEAD, COST, MAX_AGE = 1, 4, 10, 3600
KEY_ID, SECRET = 7, "open-sesame"
BFD_MILLISECONDS, BFD_MULTIPLIER = 200, 5


@dataclasses.dataclass
class Interface:
    name: str
    network: str = "point-to-point"
    area: str = "0.0.0.0"
    priority: int = 1
    dead: int = DEAD
    authentication: str | None = None  # "md5", or "hmac-sha-256" and the like
    bfd: bool = False
    passive: bool = False


@dataclasses.dataclass
class External:
    """A connected subnet outside OSPF that the peer brings in."""
    prefix: str
    type: int
    metric: int


def kernel_routes(namespace, protocol):
    """Maps each prefix that Linux has from the protocol to its sorted gateways."""
    routes = {}
    for route in namespace.query(f"-4 route show proto {protocol}"):
        prefix = route["dst"] if "/" in route["dst"] else route["dst"] + "/32"
        gateways = [hop["gateway"] for hop in route.get("nexthops", [route]) if "gateway" in hop]
        if gateways:
            routes[prefix] = sorted(gateways)
    return routes


class Peer:
    """Give it devices, `interfaces` and `externals`, then start it. It may be started again."""
    KERNEL_PROTOCOL = None

    def __init__(self, network, router_id):
        role = type(self).__name__.lower()
        self.namespace, self.router_id = network.namespace(role), router_id
        self.folder = Path(tempfile.mkdtemp(prefix=role, dir=network.folder))
        self.interfaces, self.externals = [], []
        self._processes = []
        self.namespace.disable_ipv6()
        self.namespace.sysctl("net.ipv4.ip_forward", 1)
        self.namespace.sysctl("net.ipv4.conf.all.rp_filter", 0)
        self.namespace.sysctl("net.ipv4.conf.default.rp_filter", 0)
        self.namespace.ip(f"address add {router_id}/32 dev lo")

    def attach(self, interface, address):
        """Runs OSPF on a veth that exists."""
        self.namespace.ip(f"address add {address} dev {interface.name}")
        # A veth leaves UDP checksums to hardware that is not there.
        self.namespace.run("ethtool", "-K", interface.name, "tx", "off")
        self.interfaces.append(interface)

    def add_subnet(self, device, address):
        """A network with nobody else on it."""
        self.namespace.ip(f"link add {device} up type veth peer name {device}-end",
                          f"link set {device}-end up", f"address add {address} dev {device}")

    def _spawn(self, *command):
        with open(self.folder / "log", "ab") as log:
            self._processes.append(self.namespace.spawn(
                *command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log))

    def check_alive(self):
        assert all(process.poll() is None for process in self._processes), self.log()

    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def _end(self, how):
        while self._processes:
            process = self._processes.pop()
            process.send_signal(how)
            process.wait(30)

    def stop(self):
        self.check_alive()
        self._end(signal.SIGTERM)

    def kill(self):
        self.check_alive()
        self._processes.reverse()  # zebra first, or it would tidy up after the others
        self._end(signal.SIGKILL)
        self.namespace.ip(f"route flush proto {self.KERNEL_PROTOCOL}")  # They would mislead.

    @contextlib.contextmanager
    def muted(self, device):
        """Loses all that the peer sends on a link, which stays up."""
        self.namespace.run("tc", "qdisc", "add", "dev", device, "root", "pfifo", "limit", "0")
        try:
            yield
        finally:
            self.namespace.run("tc", "qdisc", "delete", "dev", device, "root")

    def routes(self):
        return kernel_routes(self.namespace, self.KERNEL_PROTOCOL)
