"""The operator's classifiers pick the switchlet, and its filters pick the labels."""
import pytest
from scapy.layers.inet import ICMP, IP, TCP, UDP, IPOption_NOP
from scapy.layers.sctp import SCTP

from harness.packets import DESTINATION, SOURCE, Label, ipv4, ipv6, split_stack, tag
from harness.tenancy import SWITCHLETS, THREE_PORTS, expect_refusal, tenant, transact
from harness.traffic import lossless
from harness.waiting import wait_for_value

RIG_OPTIONS = THREE_PORTS
CONFIG = SWITCHLETS + """
routes = ( { prefix = "0.0.0.0/0"; out = [100]; via = "10.0.2.2"; } );
filters = ( { switchlet = "silver"; name = "all"; out = [2000]; via = "10.0.2.2"; } );
"""
EAST = "via 10.0.2.2"
ROUTED, SILVER, HIT, MISS = 100, 2000, 1000, 1999


@pytest.fixture
def gold(rig):
    """All that comes from west is gold's, and gets MISS unless a filter says otherwise."""
    with tenant(rig, "gold") as client:
        rig.api.do("add.classifier name west port west switchlet gold")
        client.do(f"add.filter name rest priority 999 out {MISS} {EAST}")
        yield client


def label_of(rig, packet, side=None):
    (side or rig.west).send(packet)
    return split_stack(rig.east.wire.receive())[0][0].value


def carrying(transport, **fields):
    return bytes(IP(src=SOURCE, dst=DESTINATION, **fields) / transport)


def on_vlan(side, vid, packet):
    frame = side.inbound(packet)
    return frame[:12] + tag(vid) + frame[12:]


ADDRESSES_AND_DSCP = [
    ("source 198.51.100.0/25", ipv4(src="198.51.100.127"), ipv4(src="198.51.100.128")),
    ("prefix 203.0.113.8/31", ipv4(dst="203.0.113.9"), ipv4(dst="203.0.113.10")),
    ("dscp 46", ipv4(tos=46 << 2 | 3), ipv4(tos=47 << 2)), ("dscp 0", ipv4(tos=1), ipv4(tos=4)),
    ("source 198.51.100.7/32 dscp 1", ipv4(tos=4), ipv4())]


def keys_only(value):
    return value if isinstance(value, str) else ""


@pytest.mark.parametrize("keys, hit, miss", ADDRESSES_AND_DSCP, ids=keys_only)
def test_a_classifier_takes_what_matches_and_the_rest_is_routed(rig, keys, hit, miss):
    rig.api.do(f"add.classifier name c {keys} switchlet silver")
    assert [label_of(rig, hit), label_of(rig, miss)] == [SILVER, ROUTED]
    assert rig.api.row("classifiers")["packets"] == 1


def test_a_classifier_takes_only_from_its_port_or_its_switchlets_ports(rig, gold):
    assert [label_of(rig, ipv4()), label_of(rig, ipv4(), rig.north)] == [MISS, ROUTED]
    rig.api.call("set.classifier", {"name": "west", "port": None})
    assert [label_of(rig, ipv4(), side) for side in (rig.east, rig.north)] == [MISS, ROUTED]
    expect_refusal(rig, rig.api, "set.classifier name west port north", "north")


def test_a_classifier_with_a_vid_takes_that_vlan_alone_and_removes_the_tag(rig):
    rig.api.do("add.classifier name c vid 10 switchlet silver")
    rig.west.wire.send(on_vlan(rig.west, 11, ipv4()))
    rig.expect_dropped("unknown-vlan")
    rig.west.wire.send(on_vlan(rig.west, 10, ipv4()))
    rig.east.expect(ipv4(ttl=63), Label(SILVER, 63))
    assert label_of(rig, ipv4()) == ROUTED


def test_a_classifier_without_a_vid_takes_nothing_tagged(rig, gold):
    rig.west.wire.send(on_vlan(rig.west, 10, ipv4()))
    rig.expect_dropped("unknown-vlan")


def test_a_vlan_entry_comes_before_a_classifier(rig):
    rig.api.do("add.classifier name c vid 10 switchlet silver")
    rig.api.do("add.vlan port west vid 10 to north")
    rig.west.wire.send(frame := on_vlan(rig.west, 10, ipv4()))
    rig.north.expect_frame(frame)


def test_the_router_itself_cannot_be_reached_over_a_vlan(rig):
    rig.api.do("add.classifier name c vid 10 switchlet silver")
    ping = bytes(IP(src=rig.west.peer, dst=rig.west.address) / ICMP())
    rig.west.wire.send(on_vlan(rig.west, 10, ping), on_vlan(rig.west, 11, ping))
    rig.expect_dropped("unknown-vlan", 2)


def test_packets_for_the_router_ipv6_and_labelled_ones_are_never_classified(rig, gold):
    rig.api.do("add.label in 101")
    rig.west.send(ipv6())
    rig.west.send(bytes(IP(src=rig.west.peer, dst=rig.west.address) / ICMP(id=1)))
    assert IP(rig.west.wire.receive()[14:])[ICMP].type == 0
    rig.west.send(ipv4(), 101)
    rig.east.expect(ipv4(ttl=63), Label(ROUTED, 63))
    assert gold.row("classifiers")["packets"] == 0


def test_the_lowest_priority_is_tried_first_and_then_the_name(rig, gold):
    rig.api.do("add.classifier name x switchlet silver")
    transact(gold, f"add.filter name b out 1002 {EAST}", f"add.filter name a out 1001 {EAST}")
    assert label_of(rig, ipv4()) == 1001
    gold.do("set.filter name b priority 99")
    assert label_of(rig, ipv4()) == 1002
    rig.api.do("set.classifier name x priority 99")
    assert label_of(rig, ipv4()) == SILVER


def test_without_a_filter_a_packet_follows_only_a_route_of_the_same_switchlet(rig, gold):
    gold.do("del.filter name rest")
    rig.west.send(ipv4())
    rig.expect_dropped("no-filter")
    rig.api.do(f"add.route prefix 203.0.113.0/24 out 1500 {EAST} switchlet gold")
    assert label_of(rig, ipv4()) == 1500


@pytest.mark.undissected
@pytest.mark.parametrize("keys, hit, miss", [
    *ADDRESSES_AND_DSCP,
    ("protocol tcp", carrying(TCP()), ipv4()), ("protocol 1", carrying(ICMP()), ipv4()),
    ("protocol 0", ipv4(proto=0), ipv4()), ("protocol GRE", ipv4(proto=47), ipv4(proto=50)),
    ("destination-port 80", carrying(TCP(dport=80)), carrying(TCP(sport=80, dport=81))),
    ("source-port 10-20", carrying(SCTP(sport=20)), carrying(SCTP(sport=21))),
    ("source-port 0", carrying(UDP(sport=0)), carrying(ICMP(type=0))),
    ("destination-port 7", ipv4(dport=7, options=[IPOption_NOP()] * 4), ipv4()),
    ("destination-port 7", ipv4(dport=7, flags="MF"), ipv4(dport=7, frag=1)),
    ("destination-port 7", ipv4(dport=7), carrying(b"\0\0", proto=17) + b"\0\7"),
    (f"source {SOURCE}/32 prefix {DESTINATION}/32 protocol udp source-port 5 destination-port 6",
     carrying(UDP(sport=5, dport=6)), carrying(TCP(sport=5, dport=6)))], ids=keys_only)
def test_a_filter_matches_on_the_five_tuple_and_dscp(rig, gold, keys, hit, miss):
    gold.do(f"add.filter name f {keys} out {HIT} {EAST}")
    assert [label_of(rig, hit), label_of(rig, miss)] == [HIT, MISS]


def test_a_filter_may_name_the_port(rig, gold):
    rig.api.do("add.classifier name east port east switchlet gold")
    gold.do(f"add.filter name f port east out {HIT} {EAST}")
    assert [label_of(rig, ipv4(), side) for side in (rig.east, rig.west)] == [HIT, MISS]


def test_a_filter_pushes_and_polices_as_a_route_does(rig, gold):
    gold.do(f"add.filter name f out 1001,1002 {EAST} ttl pipe bandwidth 8 burst 122")
    rig.west.wire.send(*[rig.west.inbound(ipv4())] * 3)
    rig.east.expect(ipv4(ttl=63), Label(1001, 255), Label(1002, 255))
    rig.expect_dropped("entry-rate", 2)
    wait_for_value(lambda: [gold.row("filters", {"name": "f"})[key]
                            for key in ("packets", "bytes", "dropped")], [1, 122, 2])


def test_filters_change_under_traffic_without_a_loss(rig, gold):
    pair = rig.west.inbound(ipv4()), rig.east.outbound(ipv4(ttl=63), Label(MISS, 63))
    with lossless(rig.west.wire, rig.east.wire, [pair]):
        for number in range(100):
            gold.call("add.filter", {"name": "f", "pcap": f"port {number}", "via": "10.0.2.2"})
            gold.do(f"set.filter name rest priority {50 + number}")
            gold.do("del.filter name f")
    assert rig.router.drops() == {}


def test_a_switchlet_may_have_256_filters(rig, gold):
    transact(gold, *(f"add.filter name f{port} destination-port {port} out {1000 + port} {EAST}"
                     for port in range(255)))
    assert label_of(rig, ipv4(dport=254)) == 1254
    expect_refusal(rig, gold, f"add.filter name more {EAST}", "256")


def test_there_may_be_4096_classifiers(rig):
    transact(rig.api, *(f"add.classifier name c{number} dscp 1 switchlet silver"
                        for number in range(4096)))
    assert "4096" in rig.api.refusal("add.classifier name more switchlet silver").message


@pytest.mark.parametrize("keys, named", [
    ("", "via"), (f"{EAST} protocol ospf", "protocol"), (f"{EAST} protocol 256", "protocol"),
    (f"{EAST} dscp 64", "dscp"), (f"{EAST} source-port 9-8", "source-port"),
    (f"{EAST} destination-port 65536", "destination-port"), (f"{EAST} vid 10", "vid")])
def test_a_malformed_filter_is_refused(rig, gold, keys, named):
    expect_refusal(rig, gold, f"add.filter name f {keys}", named)
