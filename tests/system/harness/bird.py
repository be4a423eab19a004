"""BIRD 2, in the foreground with its own files."""
import re

from .namespace import run
from .peer import BFD_MILLISECONDS, BFD_MULTIPLIER, COST, HELLO, KEY_ID, MAX_AGE, SECRET, Peer
from .waiting import wait_until

NETWORKS = {"point-to-point": "ptp", "broadcast": "broadcast"}
ROLES = {"PtP": "", "DR": "/dr", "BDR": "/backup", "Other": "/dr-other"}
CONFIG = """
log stderr all;
router id {router_id};
protocol device {{ }}
protocol direct {{ ipv4; }}
protocol kernel {{ merge paths on; ipv4 {{ export where source != RTS_DEVICE; }}; }}
protocol bfd {{ interface "*" {{ interval {interval} ms; multiplier {multiplier}; }}; }}
protocol ospf v2 interior {{
  ipv4 {{ export filter {{ {externals} reject; }}; }};
{areas}
}}
"""


def _interface_text(interface):
    settings = [f"type {NETWORKS[interface.network]}", f"cost {COST}", f"hello {HELLO}",
                f"dead {interface.dead}", f"wait {interface.dead}", "retransmit 2",
                f"priority {interface.priority}"]
    settings += ["bfd on"] * interface.bfd + ["stub on"] * interface.passive
    if interface.authentication:
        algorithm = interface.authentication.replace("hmac-sha-", "hmac sha")
        algorithm = algorithm.replace("md5", "keyed md5")
        settings += ["authentication cryptographic",
                     f'password "{SECRET}" {{ id {KEY_ID}; algorithm {algorithm}; }}']
    return f'interface "{interface.name}" {{ {"; ".join(settings)}; }};'


class Bird(Peer):
    KERNEL_PROTOCOL = "bird"

    def unnumbered_address(self, neighbor):
        """BIRD takes a lone /32 for a stub, so it has to be told the far end."""
        return f"{self.router_id} peer {neighbor}"

    def _config(self):
        areas = {self.interfaces[0].area: [f"stubnet {self.router_id}/32 {{ cost 0; }};"]}
        for interface in self.interfaces:
            areas.setdefault(interface.area, []).append(_interface_text(interface))
        return CONFIG.format(
            router_id=self.router_id, interval=BFD_MILLISECONDS, multiplier=BFD_MULTIPLIER,
            externals=" ".join(f"if net = {each.prefix} then"
                               f" {{ ospf_metric{each.type} = {each.metric}; accept; }}"
                               for each in self.externals),
            areas="\n".join(f"  area {area} {{ {' '.join(lines)} }};"
                            for area, lines in areas.items()))

    def start(self):
        (self.folder / "bird.conf").write_text(self._config())
        self._spawn("bird", "-f", "-c", "bird.conf", "-s", "bird.sock")
        wait_until(self._answers, "BIRD to answer", timeout=30)
        return self

    def _answers(self):
        self.check_alive()
        return "up and running" in self.ask("show status", check=False)

    def ask(self, command, check=True):
        return run("birdc", "-s", self.folder / "bird.sock", command, check=check).stdout

    def neighbors(self):
        """Maps router IDs to states such as "full/dr"; a point-to-point one is just "full"."""
        rows = re.findall(r"^([\d.]+)\s+\d+\s+(\S+)/(\w+)", self.ask("show ospf neighbors"), re.M)
        return {router: state.lower() + ROLES[role] for router, state, role in rows}

    def bfd_sessions(self):
        """Maps addresses to states."""
        rows = re.findall(r"^([\d.]+) +\S+ +(\w+)", self.ask("show bfd sessions"), re.M)
        return {address: state.lower() for address, state in rows}

    def bfd_remote_interval(self, address):
        """In milliseconds, between the packets that it expects from there."""
        timeout = re.search(rf"^{address} .* (\S+)$", self.ask("show bfd sessions"), re.M)[1]
        return round(float(timeout) * 1000 / BFD_MULTIPLIER)

    def database(self):
        """The ID, router, sequence number and checksum of each live LSA."""
        rows = re.findall(r"^ 000[1-5a] +(\S+) +(\S+) +(\w+) +(\d+) +(\w+)",
                          self.ask("show ospf lsadb"), re.M)
        return {(name, router, int(sequence, 16), int(checksum, 16))
                for name, router, sequence, age, checksum in rows if int(age) < MAX_AGE}

    def metrics(self):
        """Maps the prefixes that OSPF knows to their costs."""
        table = self.ask("show route protocol interior")
        rows = re.findall(r"^([\d./]+) .*\(150/(\d+)", table, re.M)
        return {prefix: int(cost) for prefix, cost in rows}
