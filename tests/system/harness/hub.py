"""One lsrd with live peers behind each port, so that many cases converge at the same time.

Port N is 10.0.N.1/24, and its peers follow from .2. Router IDs are 10.255.0.1 and 10.255.N.2 on.
"""
import dataclasses

from . import dissector
from .peer import (BFD_MILLISECONDS, BFD_MULTIPLIER, COST, DEAD, HELLO, KEY_ID, MAX_AGE, SECRET,
                   Interface, Peer, kernel_routes)
from .waiting import wait_for_value, wait_until

ROUTER_ID = "10.255.0.1"
LSRD_PROTOCOL = 201
CONVERGENCE = 60  # seconds; only a failing test uses them up
DEVICE = "eth0"  # each peer's, towards lsrd
OSPF, UDP, BFD_PORT = 89, 17, 3784
WARNINGS = f'{dissector.COMPLAINTS} || _ws.expert.severity == "Warning"'


def _is_control(frame):
    return frame[12:14] == b"\x08\x00" and (
        frame[23] == OSPF or frame[23] == UDP and int.from_bytes(frame[36:38]) == BFD_PORT)


def _list(name, entries):
    return f"{name} = ( " + ",\n  ".join(f"{{ {entry} }}" for entry in entries) + " );\n"


@dataclasses.dataclass
class Spoke:
    """A peer, with the two addresses of its link to lsrd."""
    port: str
    peer: Peer
    near: str
    far: str


class Hub:
    def __init__(self, network, area="0.0.0.0", config=""):
        self.network, self.area, self.config = network, area, config
        self.router = network.router()
        self.router.namespace.disable_ipv6()
        self.spokes, self.wires = [], {}
        self._ports, self._ospf_ports, self._keys, self._frames = [], [], [], []

    @property
    def api(self):
        return self.router.api

    def _add_port(self, interface, far_side, far_device, keys, mtu=1500):
        """Returns its number."""
        number, name = len(self._ports) + 1, interface.name
        self.network.cable(self.router.namespace, f"dev{number}", far_side, far_device, mtu)
        self.wires[name] = self.network.listen(far_side, far_device)
        address = "" if "unnumbered" in keys else f'address = "10.0.{number}.1/24";'
        self._ports.append(f'name = "{name}"; type = "af_packet"; device = "dev{number}";'
                           f" {address} {keys}")
        self._ospf_ports.append(
            f'port = "{name}"; network = "{interface.network}"; priority = {interface.priority};'
            f" hello-interval = {HELLO}; dead-interval = {interface.dead}; bfd = {interface.bfd};")
        if interface.authentication:
            self._keys.append(f'id = {KEY_ID}; port = "{name}"; secret = "{SECRET}";'
                              f' algorithm = "{interface.authentication}";')
        return number

    def _next_peer(self, kind, host=2):
        return kind(self.network, f"10.255.{len(self._ports) + 1}.{host}")

    def link(self, name, kind, keys="", mtu=1500, **options):
        """A port with one peer. `keys` are the port's, and `options` an Interface's for both."""
        peer = self._next_peer(kind)
        number = self._add_port(Interface(name, **options), peer.namespace, DEVICE, keys, mtu)
        spoke = Spoke(name, peer, f"10.0.{number}.1", f"10.0.{number}.2")
        address = f"{spoke.far}/24"
        if "unnumbered" in keys:
            spoke.near, spoke.far = ROUTER_ID, peer.router_id
            address = peer.unnumbered_address(ROUTER_ID)
        peer.attach(Interface(DEVICE, area=self.area, **options), address)
        self.spokes.append(spoke)
        return spoke

    def segment(self, name, priority, members, keys="", **options):
        """A broadcast network with a peer for each (kind, priority). Returns their spokes."""
        switch = self.network.namespace("switch")
        switch.disable_ipv6()
        switch.ip("link add bridge0 up type bridge mcast_snooping 0")
        peers = [self._next_peer(kind, host) for host, (kind, _) in enumerate(members, 2)]
        number = self._add_port(Interface(name, "broadcast", priority=priority, **options),
                                switch, "leg1", keys)
        switch.ip("link set leg1 master bridge0")
        for host, (peer, (_, theirs)) in enumerate(zip(peers, members), 2):
            self.network.cable(peer.namespace, DEVICE, switch, f"leg{host}")
            switch.ip(f"link set leg{host} master bridge0")
            self.spokes.append(Spoke(name, peer, f"10.0.{number}.1", f"10.0.{number}.{host}"))
            peer.attach(Interface(DEVICE, "broadcast", self.area, theirs, **options),
                        f"{self.spokes[-1].far}/24")
        return self.on(name)

    def on(self, port):
        return [spoke for spoke in self.spokes if spoke.port == port]

    def start(self):
        """The peers first, so that lsrd never wins an election by being early."""
        for spoke in self.spokes:
            spoke.peer.start()
        self.router.start(
            f'router-id = "{ROUTER_ID}";\n{_list("ports", self._ports)}'
            f'ospf = {{ area = "{self.area}"; cost = {COST}; hello-interval = {HELLO};'
            f" dead-interval = {DEAD}; }};\n"
            f'{_list("ospf-ports", self._ospf_ports)}{_list("ospf-keys", self._keys)}'
            f'bfd = {{ interval = "{BFD_MILLISECONDS}ms"; multiplier = {BFD_MULTIPLIER}; }};\n'
            f"{self.config}\n")
        return self

    def neighbor(self, spoke):
        """lsrd's row for the peer, or an empty one."""
        return next((row for row in self.api.show("ospf.neighbors")
                     if row["router-id"] == spoke.peer.router_id), {})

    def states(self, spoke):
        """Of the adjacency, as lsrd and the peer see it."""
        theirs = spoke.peer.neighbors().get(ROUTER_ID, "down")
        return self.neighbor(spoke).get("state", "down"), theirs.partition("/")[0]

    def bfd_session(self, spoke):
        return next((row for row in self.api.show("bfd.sessions")
                     if row["address"] == spoke.far), {})

    def bfd_states(self, spoke):
        return self.bfd_session(spoke).get("state"), spoke.peer.bfd_sessions().get(spoke.near)

    def learned(self):
        """Maps the prefixes in lsrd's table that OSPF gave to their rows."""
        return {row["prefix"]: row for row in self.api.show("routes", {"origin": "ospf"})}

    def routes(self):
        """The same prefixes, mapped to their sorted next hops."""
        return {prefix: sorted(row.get("next-hops", [row["via"]]))
                for prefix, row in self.learned().items()}

    def linux_routes(self):
        return kernel_routes(self.router.namespace, LSRD_PROTOCOL)

    def database(self):
        """In the form of a peer's."""
        return {(row["id"], row["router"], int(row["sequence"], 16), int(row["checksum"], 16))
                for row in self.api.show("ospf.database")
                if row["age"] < MAX_AGE and "port" not in row}

    def expect_full(self, spoke):
        wait_for_value(lambda: self.states(spoke), ("full", "full"), CONVERGENCE)

    def expect_bfd(self, spoke):
        wait_for_value(lambda: self.bfd_states(spoke), ("up", "up"), CONVERGENCE)

    def expect_same_database(self, peer):
        wait_for_value(lambda: self.database() ^ peer.database(), set(), CONVERGENCE)

    def expect_reach(self, spoke):
        """Each side has a route to the other's ID, and a ping between the two passes."""
        prefix, peer = f"{spoke.peer.router_id}/32", spoke.peer
        wait_for_value(lambda: (self.routes().get(prefix), self.linux_routes().get(prefix)),
                       ([spoke.far], [spoke.far]), CONVERGENCE)
        wait_until(lambda: self.router.namespace.ping(peer.router_id, "-W1", "-I", ROUTER_ID),
                   f"an answer from {peer.router_id}", CONVERGENCE)

    def dissect(self, display_filter, *fields):
        """tshark's reading of all OSPF and BFD that lsrd has sent."""
        for wire in self.wires.values():
            self._frames += filter(_is_control, wire.drain(quiet=0))
        assert self._frames
        return dissector.dissect(self._frames, self.router.folder / "sent.pcap", display_filter,
                                 *fields)

    def judge_packets(self):
        assert self.dissect(WARNINGS, "frame.number", "_ws.col.Info", "_ws.expert.message") == []
