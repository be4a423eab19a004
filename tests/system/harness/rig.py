"""One router with a wire on each port.

    port    device   address       MAC                 neighbour   its MAC
    west    dev1     10.0.1.1/24   02:00:00:00:01:01   10.0.1.2    02:00:00:00:01:02
    east    dev2     10.0.2.1/24   02:00:00:00:02:01   10.0.2.2    02:00:00:00:02:02
    north   dev3     10.0.3.1/24   02:00:00:00:03:01   10.0.3.2    02:00:00:00:03:02
"""
from .packets import Label, carry, ipv4, padded
from .waiting import wait_for_value

ROUTER_ID = "10.255.0.1"
KERNEL_PORT_TYPES = ["af_xdp", "af_packet", "tap"]
SWAP = 'labels = ( { in = 100; out = [200]; via = "10.0.2.2"; } );'
NUMBERS = {"west": 1, "east": 2, "north": 3}


def basic_labels(*more):
    """A `labels` list: 100 swaps, 101 swaps and pushes, 102 pops, 103 pops and looks below."""
    entries = ['in = 100; out = [200]; via = "10.0.2.2";',
               'in = 101; out = [300, 201]; via = "10.0.2.2";',
               'in = 102; via = "10.0.2.2";', "in = 103;", *more]
    return "labels = (\n" + ",\n".join(f"  {{ {entry} }}" for entry in entries) + "\n);"


class Side:
    """A port of the rig, seen from its neighbour."""

    def __init__(self, name):
        number = NUMBERS[name]
        self.name, self.device, self.wire = name, f"dev{number}", None
        self.address, self.peer = f"10.0.{number}.1", f"10.0.{number}.2"
        self.mac, self.peer_mac = f"02:00:00:00:0{number}:01", f"02:00:00:00:0{number}:02"

    def inbound(self, packet, *labels, ethertype=None):
        """The frame in which the neighbour sends this to the router."""
        return carry(self.mac, self.peer_mac, packet, labels, ethertype)

    def outbound(self, packet, *labels):
        """The frame in which the router should send this to the neighbour."""
        return padded(carry(self.peer_mac, self.mac, packet, labels))

    def send(self, packet, *labels, ethertype=None):
        self.wire.send(self.inbound(packet, *labels, ethertype=ethertype))

    def expect_frame(self, frame):
        assert self.wire.receive().hex(" ") == frame.hex(" ")

    def expect(self, packet, *labels):
        self.expect_frame(self.outbound(packet, *labels))


class Rig:
    def __init__(self, network, config="", ports=None, type="af_packet", ipv6=False,
                 **cable_options):
        """`config` is the file but for the router ID, ports and neighbours.

        `ports` maps each port's name to any more keys that it has; west and east by default.
        `ipv6` leaves IPv6 on in the router's Linux, whose chatter then shows in counters.
        """
        self.network, self.type = network, type
        self.router = network.router()
        self._port_keys = ports or {"west": "", "east": ""}
        self._config = config
        self.sides = [Side(name) for name in self._port_keys]
        self.west, self.east, self.north = (
            next((side for side in self.sides if side.name == name), None) for name in NUMBERS)
        if not ipv6:
            self.router.namespace.disable_ipv6()
        if type != "tap":
            for side in self.sides:
                side.wire = network.wire(self.router, side.device, **cable_options)

    @property
    def api(self):
        return self.router.api

    def text(self, config=None):
        """The whole file, with `config` in place of the one that the rig was made with."""
        ports = ",\n".join(
            f'  {{ name = "{side.name}"; type = "{self.type}"; device = "{side.device}";'
            f' address = "{side.address}/24"; mac = "{side.mac}"; {self._port_keys[side.name]} }}'
            for side in self.sides)
        neighbors = ",\n".join(f'  {{ address = "{side.peer}"; mac = "{side.peer_mac}"; }}'
                               for side in self.sides)
        return (f'router-id = "{ROUTER_ID}";\nports = (\n{ports}\n);\n'
                f'neighbors = (\n{neighbors}\n);\n{self._config if config is None else config}\n')

    def start(self, **options):
        self.router.start(self.text(), **options)
        for side in self.sides:
            self.attach(side)
        return self

    def attach(self, side):
        """Waits for a port that has just been made."""
        if self.type == "tap":
            side.wire = self.network.listen(self.router.namespace, side.device)
        self.router.wait_for_port(side.name)

    def side_of_each_worker(self):
        return [next(side for side in self.sides if side.name in str(worker["queues"]))
                for worker in self.api.show("workers")]

    def reset(self):
        """Undoes what a test did, so that the next can use the same router."""
        self.router.config_path.write_text(self.text())
        self.api.call("reload")
        for side in self.sides:
            side.wire.drain(quiet=0)
        self.api.call("clear.counters")

    def expect_swap(self, incoming=100, outgoing=200):
        """A frame from west leaves by east, as the configuration SWAP has it by default."""
        self.west.send(ipv4(), incoming)
        self.east.expect(ipv4(), Label(outgoing, 63))

    def expect_drops(self, drops):
        """Waits until the counters show these drops and no others."""
        wait_for_value(self.router.drops, drops)

    def expect_silence(self):
        first, *others = self.sides
        assert first.wire.drain() == []
        for side in others:
            assert side.wire.drain(quiet=0) == []

    def expect_dropped(self, reason, count=1):
        """Frames were dropped for this reason alone, and nothing was sent."""
        self.expect_drops({reason: count})
        self.expect_silence()
