"""FRR's zebra, bfdd and ospfd, in the foreground with their own files and no TCP port."""
import json
import socket

from .peer import BFD_MILLISECONDS, BFD_MULTIPLIER, COST, HELLO, KEY_ID, MAX_AGE, SECRET, Peer
from .waiting import PATIENCE, wait_until

END_OF_ANSWER = b"\0\0\0"  # and then a byte of status
# Whatever their options, the daemons write to these two folders. The mounts are private to
# `ip netns exec`. The group is changed here, as a later change would clear the death signal.
CONFINE = ('mount --bind . /var/tmp && mount --bind . /run &&'
           ' exec setpriv --regid frrvty --clear-groups --pdeathsig KILL "$@"')


def _interface_lines(interface):
    yield f"interface {interface.name}"
    yield from (f" ip ospf {setting}" for setting in [
        f"network {interface.network}", f"cost {COST}", f"priority {interface.priority}",
        f"hello-interval {HELLO}", f"dead-interval {interface.dead}", "retransmit-interval 2",
        f"area {interface.area}"])
    if interface.passive:
        yield " ip ospf passive"
    if interface.authentication:
        assert interface.authentication == "md5", "FRR 8.4 has no other digest"
        yield " ip ospf authentication message-digest"
        yield f" ip ospf message-digest-key {KEY_ID} md5 {SECRET}"
    if interface.bfd:
        yield from (" ip ospf bfd", " ip ospf bfd profile quick")


class Frr(Peer):
    KERNEL_PROTOCOL = "ospf"

    def __init__(self, network, router_id):
        super().__init__(network, router_id)
        self.link_parameters = {}  # lines by device; any turn TE on

    def unnumbered_address(self, _):
        return f"{self.router_id}/32"

    def _zebra_lines(self):
        yield "no zebra nexthop kernel enable"  # `ip route flush` fails on nexthop objects.
        for device, lines in self.link_parameters.items():
            yield from (f"interface {device}", " link-params", "  enable", *lines,
                        " exit-link-params")

    def _bfdd_lines(self):
        return ["bfd", " profile quick", f"  transmit-interval {BFD_MILLISECONDS}",
                f"  receive-interval {BFD_MILLISECONDS}", f"  detect-multiplier {BFD_MULTIPLIER}"]

    def _ospfd_lines(self):
        for number, external in enumerate(self.externals, 1):
            yield from (f"ip prefix-list list{number} permit {external.prefix}",
                        f"route-map outside permit {number}",
                        f" match ip address prefix-list list{number}",
                        f" set metric {external.metric}", f" set metric-type type-{external.type}")
        for interface in self.interfaces:
            yield from _interface_lines(interface)
        yield from ("interface lo", f" ip ospf area {self.interfaces[0].area}", "router ospf",
                    f" ospf router-id {self.router_id}", " capability opaque")
        if self.externals:
            yield " redistribute connected route-map outside"
        if self.link_parameters:
            yield from (" mpls-te on", f" mpls-te router-address {self.router_id}")

    def _start(self, daemon, lines, *options):
        files = self.folder / daemon
        files.with_suffix(".conf").write_text("\n".join(lines) + "\n")
        self._spawn("sh", "-c", CONFINE, "sh", f"/usr/lib/frr/{daemon}", "-u", "root",
                    "-g", "frrvty", "-P", "0", "-f", f"{files}.conf", "-i", f"{files}.pid",
                    "-z", self.folder / "zserv", "--vty_socket", self.folder, "--log", "stdout",
                    *options)
        wait_until(lambda: self._answers(daemon), f"{daemon} to answer", timeout=30)

    def _answers(self, daemon):
        self.check_alive()
        try:
            return self.ask(daemon, "show version")
        except (FileNotFoundError, ConnectionRefusedError):
            return None

    def start(self):
        (self.folder / "frr").mkdir(exist_ok=True)
        self._start("zebra", self._zebra_lines())
        if any(interface.bfd for interface in self.interfaces):
            self._start("bfdd", self._bfdd_lines(), "--bfdctl", self.folder / "bfdd.sock")
        self._start("ospfd", self._ospfd_lines())
        return self

    def ask(self, daemon, *commands):
        """Gives commands to a daemon's vty, as vtysh does, and returns the last one's output."""
        with socket.socket(socket.AF_UNIX) as vty:
            vty.settimeout(PATIENCE)
            vty.connect(str(self.folder / f"{daemon}.vty"))
            for command in ("enable", *commands):
                vty.sendall(command.encode() + b"\0")
                answer = b""
                while answer[-4:-1] != END_OF_ANSWER:
                    part = vty.recv(65536)
                    assert part, f"{daemon} hung up:\n{self.log()}"
                    answer += part
                assert answer[-1] == 0, f"{command}: {answer}"
        return answer[:-4].decode()

    def _json(self, daemon, command):
        return json.loads(self.ask(daemon, f"{command} json") or "{}")

    def neighbors(self):
        """Maps router IDs to states such as "full/dr"; a point-to-point one is just "full"."""
        rows = self._json("ospfd", "show ip ospf neighbor").get("neighbors", {})
        return {router: row["state"].lower().removesuffix("/-").replace("drother", "dr-other")
                for router, (row, *_) in rows.items()}

    def bfd_sessions(self):
        """Maps addresses to states."""
        return {row["peer"]: row["status"] for row in self._json("bfdd", "show bfd peers")}

    def bfd_remote_interval(self, address):
        """In milliseconds, between the packets that it expects from there."""
        return next(row["remote-transmit-interval"] for row in self._json("bfdd", "show bfd peers")
                    if row["peer"] == address)

    def database(self):
        """The ID, router, sequence number and checksum of each live LSA."""
        whole = self._json("ospfd", "show ip ospf database")
        tables = [rows for scope in [whole, *whole.get("areas", {}).values()]
                  for rows in scope.values() if isinstance(rows, list)]
        return {(row["lsId"], row["advertisedRouter"], int(row["sequenceNumber"], 16),
                 int(row["checksum"], 16)) for rows in tables for row in rows
                if row["lsaAge"] < MAX_AGE}

    def te_lsas(self, router):
        """FRR's own reading of a router's TE LSAs, each as text."""
        text = self.ask("ospfd", f"show ip ospf database opaque-area adv-router {router}")
        return [lsa for lsa in text.split("LS age: ")[1:] if int(lsa.split()[0]) < MAX_AGE]

    def metrics(self):
        """Maps the prefixes that OSPF knows to their costs."""
        return {prefix: row["cost"] for prefix, row
                in self._json("ospfd", "show ip ospf route").items() if "/" in prefix}
