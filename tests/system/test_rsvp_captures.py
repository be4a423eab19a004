"""RSVP from real routers: what lsrd reads in it, and what lsrd does in one of their places."""
import collections
import ipaddress
import json
from xml.etree import ElementTree

import pytest
from scapy.utils import rdpcap

from harness import rsvp
from harness.namespace import run
from harness.packets import Label, ipv4
from harness.paths import program, shared
from harness.rig import Side
from harness.rsvp import Message, Neighbor
from harness.waiting import wait_for_value

# The numbers of RSVP messages are tshark's.
CAPTURES = {
    "tcpdump/rsvp_cap.pcap": 1,
    "tcpdump/rsvp_session.pcap": 10,
    "wireshark-wiki/mpls-basic.cap": 1,
    "wireshark-wiki/mpls-exp.cap": 1,
    "wireshark-wiki/mpls-te.cap": 51,
    "wireshark-wiki/mpls-twolevel.cap": 1,
    "wireshark-wiki/rsvp-PATH-RESV.pcap": 9,
    "wireshark-wiki/wdm-ospf-te-rsvp-te.pcapng": 3,
}
HEADER = "version flags msg message_checksum sending_ttl message_length"
SENDER = "sender.ip sender.port sender.lsp_id template_filter."
ROUTE = " ".join(f"ero_rro_subobjects.{name}" for name in
                 ("ipv4_hop", "prefix_length", "router_id", "interface_id", "label"))
BUCKET = "minimum_policed_unit maximum_packet_size {0}.service_header {0}.token_bucket_ {0}.peak_"
# For each class that lsrd reads, how the names of its fields begin.
FIELDS = {
    1: "session.ip session.p session.flags session.tunnel_id session.ext_tunnel_id",
    3: "hop. ifid_tlv.ipv4_address ifid_tlv.interface_id",
    5: "refresh_interval",
    6: "error.error_ error_flags error_value",
    8: "style.style",
    9: BUCKET.format("flowspec"),
    10: SENDER,
    11: SENDER,
    12: BUCKET.format("tspec"),
    13: "adspec.break_bit adspec.uint adspec.float",
    15: "confirm.",
    16: "label.",
    19: "label_request.",
    20: f"type loose_hop {ROUTE}",
    21: f"type {ROUTE}",
    22: "ctype.hello hello.",
    23: "message_id.",
    131: "restart_cap.",
    207: "session_attribute.setup session_attribute.hold session_attribute.flags"
         " session_attribute.name",
}
DERIVED = ("error_flags.", "session_attribute.name_length")
OTHER_TSPECS = (6, 10)  # Ethernet's and the flexible grid's


def numbers(name, text):
    if name == "session_attribute.name":
        return list(text.encode())
    if ":" in text:
        return [int(text.replace(":", ""), 16)]
    if text.count(".") == 3:
        return [int(ipaddress.IPv4Address(text))]
    return [int(text, 16) if text.startswith("0x") else float(text)]


def shown(element):
    """The fields at and below an element of PDML, in order."""
    return [(field.get("name").removeprefix("rsvp."), field.get("show"))
            for field in element.iter("field")]


def fields_of_object(element, number):
    """Leaves out what lsrd passes on or over without reading it."""
    if number == rsvp.ADSPEC:
        element = next(part for part in element if part.get("show").startswith("Default General"))
    fields = [(name, text) for name, text in shown(element)
              if name.startswith(tuple(FIELDS[number].split())) and not name.startswith(DERIVED)
              and (name, text) != ("loose_hop", "0")]
    if "ifid_tlv.interface_id" not in dict(fields):
        return [field for field in fields if field[0] != "ifid_tlv.ipv4_address"]
    return fields


def as_tshark_reads(message):
    expected = collections.defaultdict(list)
    header, *parts = message
    for name, text in shown(header):
        if name in HEADER.split():
            expected[f"0 {name}"] += numbers(name, text)
    for part in parts:
        fields = dict(reversed(shown(part)))
        if "object" not in fields:
            continue
        number = int(fields["object"])
        if number in FIELDS and (number != rsvp.TSPEC or int(fields["ctype"]) not in OTHER_TSPECS):
            for name, text in fields_of_object(part, number):
                expected[f"{number} {name}"] += numbers(name, text)
        elif number < 128:  # RFC 2205 section 3.10
            expected.setdefault("0 refused", [number])
        elif number >= 192:
            expected["0 passed-on"].append(number)
    return dict(expected)


@pytest.mark.parametrize("name", CAPTURES)
def test_each_message_decodes_to_tsharks_values(name):
    tshark = "tshark", "-n", "-r", shared(f"captures/{name}"), "-Yrsvp"
    raw = [frame["_source"]["layers"]["rsvp_raw"][0]
           for frame in json.loads(run(*tshark, "-Tjson", "-x").stdout)]
    theirs = ElementTree.fromstring(run(*tshark, "-Tpdml").stdout).findall("*/proto[@name='rsvp']")
    ours = run(program("tests/unit/rsvp_decode/rsvp_decode"), input="\n".join(raw)).stdout
    assert len(raw) == CAPTURES[name]
    for line, message in zip(ours.splitlines(), theirs, strict=True):
        assert {field: [*map(float, values)]
                for field, values in json.loads(line).items()} == as_tshark_reads(message)


class SecondRouter:
    """lsrd with the addresses of the second router of mpls-te.cap, whose first link that shows."""
    PATH, RESV, PATH_TEAR, TYPE_10, SECOND_PATH = 3, 4, 98, 100, 101

    def __init__(self, network):
        capture = rdpcap(str(shared("captures/wireshark-wiki/mpls-te.cap")))
        self.frames = [None, *(frame.original for frame in capture)]
        self.router = network.router()
        self.router.namespace.disable_ipv6()
        west, east = sides = Side("west"), Side("east")
        west.address, west.peer = "210.0.0.2", "210.0.0.1"
        east.address, east.peer = "204.0.0.2", "204.0.0.1"
        west.mac, west.peer_mac = (self.frames[self.PATH][at:at + 6].hex(":") for at in (0, 6))
        for side in sides:
            side.wire = network.wire(self.router, side.device)
        ports = ", ".join(f'{{ name = "{side.name}"; type = "af_packet"; device = "{side.device}";'
                          f' address = "{side.address}/24"; mac = "{side.mac}";'
                          ' bandwidth = "10M"; }' for side in sides)
        neighbors = ", ".join(f'{{ address = "{side.peer}"; mac = "{side.peer_mac}"; }}'
                              for side in sides)
        self.router.start(f'router-id = "10.255.0.2"; rsvp = {{}};\n'
                          f"ports = ( {ports} );\nneighbors = ( {neighbors} );\n")
        for side in sides:
            self.router.wait_for_port(side.name)
        self.first, self.third = Neighbor(west), Neighbor(east)

    def captured(self, number):
        return Message(self.frames[number][14:])

    def replay(self, number):
        self.first.side.wire.send(self.frames[number])

    def set_up(self):
        """The third router answers as the real second one did, with the label 777."""
        self.replay(self.PATH)
        path = self.third.expect(rsvp.PATH)
        own = rsvp.Object(rsvp.HOP, 1, rsvp.address("204.0.0.1") + path[rsvp.HOP].body[4:8])
        self.third.send(rsvp.RESV, rsvp.changed(self.captured(self.RESV).objects, own,
                                                rsvp.word(rsvp.LABEL, 777)))
        return path, self.first.expect(rsvp.RESV)


@pytest.fixture
def second(network):
    return SecondRouter(network)


def test_ciscos_path_is_passed_on_and_answered_and_the_swap_installed(second):
    path, resv = second.set_up()

    theirs = second.captured(second.PATH)
    assert (path.ip.src, path.ip.dst, path.router_alert) == (theirs.ip.src, theirs.ip.dst, True)
    assert path.ttl == path.ip.ttl
    assert path[rsvp.HOP].body[:4] == rsvp.address("204.0.0.2")
    assert path.steps(rsvp.ERO) == theirs.steps(rsvp.ERO)[1:]
    for number in rsvp.SESSION, rsvp.LABEL_REQUEST, rsvp.ATTRIBUTE, rsvp.SENDER, rsvp.TSPEC:
        assert path[number] == theirs[number]
    assert path.adspec == (2, 10e6, 1500)

    theirs = second.captured(second.RESV)
    assert (resv.ip.src, resv.ip.dst, resv.router_alert) == (theirs.ip.src, theirs.ip.dst, False)
    for number in rsvp.SESSION, rsvp.HOP, rsvp.STYLE, rsvp.FLOWSPEC, rsvp.FILTER:
        assert resv[number] == theirs[number]

    second.first.side.send(ipv4(), resv.word(rsvp.LABEL))
    second.third.expect_data(ipv4(), Label(777, 63))
    assert second.router.drops() == {}


def test_ciscos_teardown_removes_the_swap_and_its_type_10_is_ignored_quietly(second):
    label = second.set_up()[1].word(rsvp.LABEL)
    assert [row["in"] for row in second.router.api.show("labels")] == [label]
    second.replay(second.PATH_TEAR)
    tear = second.third.expect(rsvp.PATH_TEAR)
    assert tear[rsvp.SENDER] == second.captured(second.PATH_TEAR)[rsvp.SENDER]
    wait_for_value(lambda: second.router.api.show("labels"), [])

    second.replay(second.TYPE_10)
    second.replay(second.SECOND_PATH)
    path = second.third.expect(rsvp.PATH)
    assert path[rsvp.SENDER] == second.captured(second.SECOND_PATH)[rsvp.SENDER]
    assert second.router.drops() == {}
