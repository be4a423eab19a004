"""Equal-cost paths from OSPF, with real packets through two stages.

    wire -- first ==(a1, a2)== second ==(b1, b2)== last -- wire
"""
import collections
import functools
import types

import pytest
from scapy.layers.inet import IP, fragment

from harness.packets import Label, carry, ipv4
from harness.waiting import wait_for_value

FLOWS, BATCH, FIRST_PORT = 400, 50, 41000
LAST, SINK, TUNNELLED = "10.255.0.3", "10.0.9.2", "10.0.9.3"
EDGE_MAC, WIRE_MAC = "02:00:00:00:00:01", "02:00:00:00:00:02"
STAGES = {"a": ("first", "second"), "b": ("second", "last")}
PORTS = {"first": {"edge": "10.0.8.1", "a1": "10.0.1.1", "a2": "10.0.2.1"},
         "second": {"a1": "10.0.1.2", "a2": "10.0.2.2", "b1": "10.0.3.1", "b2": "10.0.4.1"},
         "last": {"b1": "10.0.3.2", "b2": "10.0.4.2", "edge": "10.0.9.1"}}
ENTRIES = {
    "first": f"""labels = ( {{ in = 100; out = [101]; toward = "{LAST}"; }} );
        routes = ( {{ prefix = "{TUNNELLED}/32"; out = [101]; toward = "{LAST}";
                      entropy = true; }} );""",
    "second": f'labels = ( {{ in = 101; out = [102]; toward = "{LAST}"; }} );',
    "last": f"""labels = ( {{ in = 102; via = "{SINK}"; }} );
        neighbors = ( {{ address = "{SINK}"; mac = "{WIRE_MAC}"; }} );"""}
LINKS = ["a1", "a2", "b1", "b2"]
ELI = 7
pytestmark = pytest.mark.undissected  # Stamping a packet spoils its UDP checksum.


def config(number, name):
    ports = ",\n".join(
        f'{{ name = "{port}"; type = "af_packet"; device = "dev-{port}"; address = "{address}/24";'
        + (f' mac = "{EDGE_MAC}"; }}' if port == "edge" else " }")
        for port, address in PORTS[name].items())
    passive = 'passive = ["edge"];' if "edge" in PORTS[name] else ""
    return (f'router-id = "10.255.0.{number}";\nports = ( {ports} );\n{ENTRIES[name]}\n'
            f'ospf = {{ network = "point-to-point"; hello-interval = 1; {passive} }};\n')


@pytest.fixture(scope="module")
def module_chain(module_network):
    routers = {name: module_network.router(name) for name in PORTS}
    taps = {}
    for router in routers.values():
        router.namespace.disable_ipv6()
    for link in LINKS:
        near, far = (routers[name].namespace for name in STAGES[link[0]])
        module_network.cable(near, f"dev-{link}", far, f"dev-{link}")
        taps[link] = module_network.listen(far, f"dev-{link}")
    source = module_network.wire(routers["first"], "dev-edge")
    far_side = module_network.namespace("sink")
    module_network.cable(routers["last"].namespace, "dev-edge", far_side, "sink")
    for number, (name, router) in enumerate(routers.items(), 1):
        router.start(config(number, name))
    return types.SimpleNamespace(**routers, taps=taps, source=source,
                                 sink=module_network.listen(far_side, "sink"))


def expect_path_count(router, count):
    def counts():
        return [len(row.get("next-hops", [row["via"]])) for prefix in (f"{LAST}/32", "10.0.9.0/24")
                for row in router.api.show("routes", {"prefix": prefix})]

    wait_for_value(counts, [count] * 2, timeout=60)


@pytest.fixture
def chain(module_chain):
    for router in (module_chain.first, module_chain.second):
        expect_path_count(router, 2)
    for link in LINKS:  # Only so many packets may wait for ARP.
        near, far = STAGES[link[0]]
        assert getattr(module_chain, near).namespace.ping(PORTS[far][link])
    return module_chain


@functools.cache
def flow(number, destination=SINK, size=100):
    return ipv4(size, dst=destination, dport=FIRST_PORT + number)


def plain(number, size=100):
    return flow(number, size=size), []


def labelled(number, size=100):
    return flow(number, size=size), [100]


def tunnelled(number, size=100):
    return flow(number, TUNNELLED, size), []


def by_entropy_alone(number, size=100):
    return flow(0, size=size), [100, ELI, Label(1000 + number, ttl=0)]


def by_inner_label_alone(number, size=100):
    return flow(0, size=size), [100, 1000 + number]


def paths_of(chain, packets):
    """Sends each (IP packet, labels), and returns the pair of links that each took."""
    def stamped(number, packet):  # The last bytes are in no header, and so in no hash.
        return packet[:-6] + b"flow" + number.to_bytes(2)

    frames = [carry(EDGE_MAC, WIRE_MAC, stamped(number, packet), labels)
              for number, (packet, labels) in enumerate(packets)]
    for start in range(0, len(frames), BATCH):
        chain.source.send(*frames[start:start + BATCH])
        for _ in frames[start:start + BATCH]:
            chain.sink.receive()
    paths = [()] * len(frames)
    for link, tap in chain.taps.items():
        for frame in tap.drain(quiet=0):
            if frame[-6:-2] == b"flow":
                paths[int.from_bytes(frame[-2:])] += (link,)
    return paths


KINDS = [plain, labelled, tunnelled, by_entropy_alone, by_inner_label_alone]


@pytest.mark.parametrize("kind", KINDS)
def test_flows_spread_evenly_and_the_second_stage_splits_what_the_first_did(chain, kind):
    shares = collections.Counter(paths_of(chain, map(kind, range(FLOWS))))
    assert sorted(shares) == [("a1", "b1"), ("a1", "b2"), ("a2", "b1"), ("a2", "b2")]
    assert all(70 <= share <= 130 for share in shares.values()), shares  # 3.5 deviations


@pytest.mark.parametrize("kind", KINDS)
def test_a_flow_keeps_to_one_path_whatever_its_packets_sizes(chain, kind):
    small, large = ([kind(number, size) for number in range(BATCH)] for size in (100, 900))
    assert paths_of(chain, small) == paths_of(chain, large)


def test_an_entropy_label_outweighs_what_is_below_it(chain):
    """RFC 6790 section 4.3."""
    labels = [100, ELI, Label(1000, ttl=0)]
    assert len(set(paths_of(chain, [(flow(number), labels) for number in range(BATCH)]))) == 1


def test_reserved_labels_are_no_keys(chain):
    """RFC 6790 section 4.3."""
    without, under_null = ([(flow(number), labels) for number in range(BATCH)]
                           for labels in ([100], [100, 0]))
    assert paths_of(chain, without) == paths_of(chain, under_null)


def test_fragments_stay_together(chain):
    for number in range(10):
        pieces = fragment(IP(flow(number, size=900)), 300)
        assert len(set(paths_of(chain, [(bytes(piece), []) for piece in pieces]))) == 1


def test_a_down_port_is_passed_over_before_ospf_has_computed_new_routes(chain):
    packets = [kind(number) for kind in (plain, labelled) for number in range(BATCH)]
    before = paths_of(chain, packets)
    chain.first.api.do("set.ospf spf-delay 600 spf-max-hold 600")
    chain.first.namespace.ip("link set dev-a1 down")
    chain.first.wait_for_port("a1", "down")
    assert paths_of(chain, packets) == [("a2", second) for _, second in before]
    expect_path_count(chain.first, 2)
