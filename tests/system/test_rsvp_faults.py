"""Seeded faults on random networks whose LSPs contend for bandwidth.

$LSRD_RSVP_RUNS says how many, from the seed $LSRD_RSVP_FIRST on. What each link carries is worked
out from the packets' walks alone. Memory is judged by the sanitized build's leak checker.
"""
import collections
import itertools
import os
import random
from typing import NamedTuple

import pytest

from harness.sim import simulate

RUNS = int(os.environ.get("LSRD_RSVP_RUNS", 30))
FIRST = int(os.environ.get("LSRD_RSVP_FIRST", 1))
ROUTERS = [f"p{number}" for number in range(1, 8)]
LSPS, MEGA, IMPLICIT_NULL = 16, 10**6, 3
# Faults end at 60 s. State that nobody refreshes lasts 157.5 s (RFC 2205 section 3.7). From 225 s
# on, an LSP may hold two paths for a moment, as its head end looks for a shorter one.
HEALED, TORN_DOWN = 220, 222
# Routers that must mend by refreshes alone do so more often, to be done by then.
VARIANTS = ["", "", 'egress-label = "allocated";', 'egress-label = "explicit-null";',
            'refresh-interval = "10s"; refresh-reduction = false;',
            'refresh-interval = "10s"; hello-interval = 0;',
            'refresh-interval = "10s"; refresh-reduction = false; hello-interval = 0;']


class Lsp(NamedTuple):
    name: str
    head: str
    tail: str
    bandwidth: int
    setup: int
    holding: int


class Port(NamedTuple):
    bandwidth: int
    peers: set


def router_id(name):
    return f"10.255.0.{name[1:]}"


class Scenario:
    def __init__(self, seed):
        chance = random.Random(seed)
        ends = [[chance.choice(ROUTERS[:index]), ROUTERS[index]]
                for index in range(1, len(ROUTERS))]
        ends += [chance.sample(ROUTERS, size) for size in (2, 2, 2, chance.choice([2, 3]))]
        self.links = [(routers, chance.choice([60, 100, 150]) * MEGA) for routers in ends]
        self.lsps = []
        for number, pair in enumerate(chance.sample([*itertools.permutations(ROUTERS, 2)], LSPS)):
            setup = chance.choice([1, 4, 7, 7])
            self.lsps.append(Lsp(f"lsp-{number}", *pair, chance.randrange(0, 90, 5) * MEGA, setup,
                                 chance.choice([setup, setup, chance.randint(0, setup)])))
        self.loss = chance.choice(["1%", "5%", "15%"])
        mixed = chance.random() < 0.5
        self.variants = {router: chance.choice(VARIANTS) * mixed for router in ROUTERS}
        self.keys = chance.choice(["", "", 'rsvp-keys = ( { id = 1; secret = "shared"; } );'])

    def ports(self):
        """By router and name, as docs/lab.md names them."""
        ports, seen = {}, collections.Counter()
        for routers, bandwidth in self.links:
            seen[frozenset(routers)] += 1
            nth = seen[frozenset(routers)]
            for router in routers:
                peers = set(routers) - {router}
                name = "lan" if len(peers) > 1 else min(peers) + f".{nth}" * (nth > 1)
                ports[router, name] = Port(bandwidth, peers)
        return ports

    def _router_text(self, router):
        lsps = ", ".join(
            f'{{ name = "{lsp.name}"; to = "{lsp.tail}"; prefixes = ["{lsp.tail}"];'
            f" setup-priority = {lsp.setup}; holding-priority = {lsp.holding};"
            + f" bandwidth = {lsp.bandwidth};" * bool(lsp.bandwidth) + " }"
            for lsp in self.lsps if lsp.head == router)
        segment = ('ospf-ports = ( { port = "lan"; network = "broadcast"; } );'
                   * ((router, "lan") in self.ports()))
        return (f'{{ name = "{router}"; rsvp = {{ {self.variants[router]} }}; lsps = ( {lsps} );'
                f" {segment} }}")

    def lab(self):
        links = ",\n".join("{ ends = [" + ", ".join(f'"{router}"' for router in routers) + "];"
                           + ' name = "lan";' * (len(routers) > 2) + f" bandwidth = {bandwidth}; }}"
                           for routers, bandwidth in self.links)
        routers = ",\n".join(map(self._router_text, ROUTERS))
        return (f'routing = "none";\ndefaults = {{ {self.keys}'
                ' ospf = { network = "point-to-point"; hello-interval = 2; }; };\n'
                f"routers = (\n{routers} );\nlinks = (\n{links} );\n")

    def script(self):
        tables = "lsps", "rsvp sessions", "labels", "shares", "routes", "te links"
        return "\n".join([
            *(f"{HEALED} ctl * show {table}" for table in tables),
            *(f"{HEALED} walk {lsp.head} {lsp.tail}" for lsp in self.lsps),
            *(f"{HEALED} ctl {lsp.head} del lsp {lsp.name}" for lsp in self.lsps),
            *(f"{TORN_DOWN} ctl * show {table}" for table in tables),
            "end ctl * show te links"])


def walked_hops(report, lsp, row):
    """The packet must arrive, by the route and with the labels that the head end shows."""
    walk = report.walk(f"{lsp.head} {lsp.tail}")
    assert walk["outcome"] == "delivered", (lsp, walk)
    path, = walk["paths"]
    hops = path["hops"]
    assert [router_id(hop["node"]) for hop in hops[1:]] + [router_id(lsp.tail)] == row["route"], lsp
    assert [hop["labels"] for hop in hops] == [[label] * (label != IMPLICIT_NULL)
                                               for label in row["labels"]], lsp
    return hops


def is_feasible(lsp, ports, carried):
    """Whether some path has room once weaker LSPs are preempted (RFC 3209 section 4.7.3)."""
    reached = {lsp.head}
    for _ in ROUTERS:
        for (router, name), port in ports.items():
            kept = sum(other.bandwidth for other in carried[router, name]
                       if other.holding <= lsp.setup)
            if router in reached and port.bandwidth - kept >= lsp.bandwidth:
                reached |= port.peers
    return lsp.tail in reached


def reservations(report, at):
    return {(router, row["port"]): row["reserved"] for router in ROUTERS
            for row in report.show(router, "shares", at) if row.get("reserved")}


def count(report, table, at):
    return sum(len(report.show(router, table, at)) for router in ROUTERS)


def check_healed(scenario, report):
    ports, carried = scenario.ports(), collections.defaultdict(list)
    rows = {row["name"]: row for router in ROUTERS for row in report.show(router, "lsps", HEALED)}
    up = [lsp for lsp in scenario.lsps if rows[lsp.name]["state"] == "up"]
    hops = [(hop, lsp) for lsp in up for hop in walked_hops(report, lsp, rows[lsp.name])]
    for hop, lsp in hops:
        carried[hop["node"], hop["port"]].append(lsp)

    loads = {port: sum(lsp.bandwidth for lsp in lsps) for port, lsps in carried.items()}
    assert {port: load for port, load in loads.items() if load > ports[port].bandwidth} == {}
    assert reservations(report, HEALED) == {port: load for port, load in loads.items() if load}
    for lsp in set(scenario.lsps) - set(up):
        assert not is_feasible(lsp, ports, carried), (lsp, rows[lsp.name])
        assert rows[lsp.name]["reason"]
    assert count(report, "labels", HEALED) == sum(any(hop["labels"]) for hop, _ in hops)


def check_nothing_is_left(report):
    for router in ROUTERS:
        for table in "lsps", "rsvp sessions", "labels":
            assert report.show(router, table, TORN_DOWN) == [], router
        assert {row["origin"] for row in report.show(router, "routes", TORN_DOWN)} <= {
            "connected", "local", "ospf"}
        assert {row["reserved"] for row in report.show(router, "te links")} == {0}
    assert reservations(report, TORN_DOWN) == {}


@pytest.mark.parametrize("seed", range(FIRST, FIRST + RUNS))
def test_after_faults_feasible_lsps_are_up_nothing_is_overbooked_and_teardown_frees_all(seed):
    scenario = Scenario(seed)
    report = simulate(scenario.lab(), scenario.script(), seed=seed, loss=scenario.loss,
                      duplicate="3%", jitter="20ms", cuts=6, restarts=4, outage="20s",
                      warnings=bool(scenario.keys))
    # A duplicate is a replay (RFC 2747 section 4.2).
    assert [warning for warning in report["warnings"]
            if "rsvp-replayed" not in warning["message"] or warning["time"] > 61] == []
    check_healed(scenario, report)
    check_nothing_is_left(report)
