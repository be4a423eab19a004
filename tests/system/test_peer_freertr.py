"""RSVP-TE against live freeRtr, in a row of four routers with a host at each lsrd.

              host 1                   host 2
                |                        |
    first --- lsrd 1 ---- second ---- lsrd 2
       10.0.1.0     10.0.2.0    10.0.3.0

Each freeRtr has the .2 of its links. lsrd's routes lead only to router IDs, and back to the pings'
sources, so a ping that is answered went through its LSP.
"""
import pytest

from harness import freertr, rsvp
from harness.freertr import FreeRtr
from harness.packets import split_stack
from harness.waiting import wait_for_value, wait_until

FIRST, LSRD_1, SECOND, LSRD_2 = (f"10.255.0.{number}" for number in range(1, 5))
HOST_1, HOST_2 = "10.1.0.2", "10.2.0.2"
# freeRtr repeats a Path that is not answered only every 7 s.
PATIENCE = 30


def config(router_id, ports, routes):
    ports = ", ".join(f'{{ name = "{name}"; type = "af_packet"; device = "to-{name}";'
                      f' address = "{address}/24"; mpls-mtu = 1532; bandwidth = "1G"; }}'
                      for name, address in ports.items())
    routes = ", ".join(f'{{ prefix = "{to}/32"; via = "{via}"; }}' for to, via in routes.items())
    return f'router-id = "{router_id}"; rsvp = {{}};\nports = ({ports});\nroutes = ({routes});\n'


class Row:
    def __init__(self, network):
        self.first, self.second = FreeRtr(network, FIRST), FreeRtr(network, SECOND)
        self.one, self.two = network.router("one"), network.router("two")
        self.host_1 = network.host(self.one, "to-host", f"{HOST_1}/24", "10.1.0.1")
        self.host_2 = network.host(self.two, "to-host", f"{HOST_2}/24", "10.2.0.1")
        self.links = {1: self.first.join(self.one, "to-west", "10.0.1.2"),
                      2: self.second.join(self.one, "to-east", "10.0.2.2"),
                      3: self.second.join(self.two, "to-west", "10.0.3.2")}
        self.first.start(dict.fromkeys([LSRD_1, SECOND, LSRD_2, HOST_1], "10.0.1.1"))
        self.second.start({**dict.fromkeys([FIRST, LSRD_1, HOST_1], "10.0.2.1"),
                           LSRD_2: "10.0.3.1"})
        self.one.start(config(LSRD_1, {"west": "10.0.1.1", "east": "10.0.2.1", "host": "10.1.0.1"},
                              {FIRST: "10.0.1.2", SECOND: "10.0.2.2", LSRD_2: "10.0.2.2"}))
        self.two.start(config(LSRD_2, {"west": "10.0.3.1", "host": "10.2.0.1"},
                              dict.fromkeys([FIRST, LSRD_1, SECOND, HOST_1], "10.0.3.2")))
        self.first.wait()
        self.second.wait()
        for address in "10.0.1.2", "10.0.2.2":
            wait_until(lambda: self.one.namespace.ping(address), f"{address} to answer", PATIENCE)
        wait_until(lambda: self.two.namespace.ping("10.0.3.2"), "10.0.3.2 to answer", PATIENCE)

    def add_lsp(self, name, words):
        """From lsrd 1. Returns its row, once it is up."""
        self.one.api.do(f"add.lsp name {name} {words}")
        return self.wait_for_lsp(name)

    def wait_for_lsp(self, name, **more):
        wanted = {"state": "up", **more}
        wait_for_value(lambda: wanted if wanted.items() <= self.lsp(name).items()
                       else self.lsp(name), wanted, PATIENCE)
        return self.lsp(name)

    def lsp(self, name):
        return self.one.api.row("lsps", {"name": name})

    def add_tunnel(self, tail, destination, record=False):
        """From the first freeRtr, with 8 Mbit/s, and with its only route to the destination."""
        self.first.configure(
            "interface tunnel1", "bandwidth 8000", "tunnel source loopback0", "tunnel vrf v1",
            f"tunnel destination {tail}", *["tunnel sequence-datagrams"] * record,
            "tunnel mode p2pte", "vrf forwarding v1", "ipv4 address 10.9.0.1 255.255.255.252",
            "exit", f"ipv4 route v1 {destination} 255.255.255.255 10.9.0.2")

    def ping_from_first(self, address):
        wait_until(lambda: "!!!" in self.first.ask(
            f"ping {address} vrf v1 source loopback0 repeat 3 timeout 500"),
            f"{address} to answer the first freeRtr", PATIENCE)

    def ping_from_host(self, address):
        wait_until(lambda: self.host_1.ping(address), f"{address} to answer the host", PATIENCE)

    def reset(self):
        """Both implementations must forget the LSPs long before their state would time out."""
        self.first.ask("configure terminal")
        self.first.ask("no interface tunnel1")
        self.first.ask("end")
        for row in self.one.api.show("lsps"):
            self.one.api.do(f"del.lsp name {row['name']}")
        for router in self.one, self.two:
            wait_for_value(lambda: router.api.show("rsvp.sessions"), [])
            assert (router.api.show("labels"), reserved(router)) == ([], {})
            assert [reason for reason in router.drops() if reason.startswith("rsvp")] == []
            router.judge_log()
        for link in self.links.values():
            link.sent.clear()
            link.received.clear()


def reserved(router):
    return {row["port"]: row["reserved"] for row in router.api.show("shares")
            if row.get("reserved")}


def labels_to(frames, address):
    """The label stacks under which packets for the address went."""
    stacks = (split_stack(frame) for frame in frames if frame[12:14] == b"\x88\x47")
    return {tuple(label.value for label in labels) for labels, packet in stacks
            if packet[16:20] == rsvp.address(address)}


def label_given(frames):
    """By the latest Resv."""
    messages = (rsvp.Message(frame[14:]) for frame in reversed(frames) if rsvp.is_rsvp(frame))
    return next(message for message in messages if message.type == rsvp.RESV).word(rsvp.LABEL)


@pytest.fixture(scope="module")
def module_row(request):
    freertr.installed()
    row = Row(request.getfixturevalue("module_network"))
    row.second.configure("interface loopback1", "vrf forwarding v1",
                         "ipv4 address 10.3.0.1 255.255.255.255")
    return row


@pytest.fixture
def row(module_row):
    yield module_row
    module_row.reset()


def test_lsrd_is_ingress_to_freertr(row):
    lsp = row.add_lsp("near", f"to {SECOND} bandwidth 8M path 10.0.2.2 prefixes 10.3.0.1/32")
    row.ping_from_host("10.3.0.1")
    assert lsp["labels"] == [label_given(row.links[2].sent)]
    assert labels_to(row.links[2].received, "10.3.0.1") == {tuple(lsp["labels"])}
    assert reserved(row.one) == {"east": 8e6}


def test_freertr_is_transit_between_two_lsrds(row):
    row.add_lsp("far", f"to {LSRD_2} bandwidth 8M path 10.0.2.2,10.0.3.1 prefixes {HOST_2}/32")
    row.ping_from_host(HOST_2)
    assert labels_to(row.links[2].received, HOST_2) == {(label_given(row.links[2].sent),)}
    assert len(row.two.api.show("rsvp.sessions")) == 1


def test_freertr_keeps_two_of_lsrds_lsps_apart(row):
    """It tells LSPs apart by their senders and LSP IDs alone."""
    near = row.add_lsp("near", f"to {SECOND} path 10.0.2.2 prefixes 10.3.0.1/32")
    far = row.add_lsp("far", f"to {LSRD_2} path 10.0.2.2,10.0.3.1 prefixes {HOST_2}/32")
    assert near["labels"][0] != far["labels"][0]
    row.ping_from_host("10.3.0.1")
    row.ping_from_host(HOST_2)


def test_freertr_acts_on_lsrds_path_tear(row):
    row.add_lsp("brief", f"to {LSRD_2} path 10.0.2.2,10.0.3.1")
    assert "brief" in row.second.sessions()
    row.one.api.do("del.lsp name brief")
    wait_for_value(lambda: row.two.api.show("rsvp.sessions"), [])
    wait_until(lambda: "brief" not in row.second.sessions(), "freeRtr to forget it", PATIENCE)


def test_an_lsp_through_freertr_is_resized(row):
    row.add_lsp("far", f"to {LSRD_2} bandwidth 8M path 10.0.2.2,10.0.3.1 prefixes {HOST_2}/32")
    row.one.api.do("set.lsp name far bandwidth 20M")
    row.wait_for_lsp("far", reserved=20e6)
    row.ping_from_host(HOST_2)
    wait_for_value(lambda: reserved(row.one), {"east": 20e6})


@pytest.mark.parametrize("record", [False, True])
def test_lsrd_is_transit_between_two_freertrs(row, record):
    row.add_tunnel(SECOND, "10.3.0.1", record)
    row.ping_from_first("10.3.0.1")
    incoming, outgoing = label_given(row.links[1].received), label_given(row.links[2].sent)
    assert labels_to(row.links[1].sent, "10.3.0.1") == {(incoming,)}
    assert labels_to(row.links[2].received, "10.3.0.1") == {(outgoing,)}
    swap = row.one.api.row("labels")
    assert (swap["in"], swap["out"]) == (incoming, [outgoing]) and swap["packets"] >= 3
    assert reserved(row.one) == {"east": 8e6}


@pytest.mark.parametrize("label", ["allocated", "implicit-null"])
def test_lsrd_is_egress_from_freertr(row, label):
    row.one.api.do(f"set.rsvp egress-label {label}")
    row.add_tunnel(LSRD_1, "10.1.0.1")
    row.ping_from_first("10.1.0.1")
    session = row.one.api.row("rsvp.sessions")
    assert (session["role"], session["in"]) == ("egress", label_given(row.links[1].received))
    if label == "allocated":
        assert labels_to(row.links[1].sent, "10.1.0.1") == {(session["in"],)}
        assert session["packets"] >= 3


def test_an_lsp_alternates_between_freertr_and_lsrd(row):
    row.add_tunnel(LSRD_2, HOST_2)
    row.ping_from_first(HOST_2)
    assert labels_to(row.links[2].received, HOST_2) == {(label_given(row.links[2].sent),)}
    assert len(row.two.api.show("rsvp.sessions")) == 1
