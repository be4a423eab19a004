"""OSPF on random networks under random faults, against shortest paths computed here.

$LSRD_FAULT_RUNS says how many seeds to try, and $LSRD_FIRST_SEED where to start.
"""
import itertools
import math
import os
import random
from dataclasses import dataclass

import pytest

from harness.sim import simulate

FIRST_SEED = int(os.environ.get("LSRD_FIRST_SEED", 1))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("LSRD_FAULT_RUNS", 40)))
MOST_PATHS = 8
SCRIPT = """
end ctl * show routes origin ospf
end ctl * show ospf database
end ctl * show te links
"""


@dataclass
class End:
    router: int
    port: str
    address: str
    cost: int


@dataclass
class Link:
    ends: list
    subnet: str  # None if it is unnumbered
    network: str


def router_id(router):
    return f"10.255.0.{router}"


class RandomNetwork:
    """Connected, with parallel links, segments, unnumbered links, and costs that often tie."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.routers = range(1, self.chance.randint(3, 12) + 1)
        self.bfd = self.chance.random() < 0.3
        self.links = []
        for router in self.routers[1:]:
            self.join([self.chance.randrange(1, router), router])
        for _ in range(self.chance.randrange(len(self.routers) + 1)):
            size = min(self.chance.choice([2, 2, 2, 3, 5]), len(self.routers))
            self.join(self.chance.sample(self.routers, size))

    def join(self, routers):
        number = len(self.links) + 1
        kind = self.chance.choice(["broadcast", "point-to-point", "unnumbered"])
        kind = "broadcast" if len(routers) > 2 else kind
        ends = [End(router, self.port_name(router, routers, number),
                    router_id(router) if kind == "unnumbered" else f"10.0.{number}.{position}",
                    self.chance.choice([1, 1, 1, 2, 3]))
                for position, router in enumerate(routers, 1)]
        self.links.append(Link(ends, None if kind == "unnumbered" else f"10.0.{number}.0/24",
                               "broadcast" if kind == "broadcast" else "point-to-point"))

    def port_name(self, router, routers, number):
        if len(routers) > 2:
            return f"lan{number}"
        earlier = sum({end.router for end in link.ends} == set(routers) for link in self.links)
        return f"r{sum(routers) - router}" + (f".{earlier + 1}" if earlier else "")

    def ends_of(self, router):
        return [(link, end) for link in self.links for end in link.ends if end.router == router]

    def router_text(self, router):
        ports = ", ".join(
            f'{{ port = "{end.port}"; cost = {end.cost}; network = "{link.network}"; '
            f'priority = {self.chance.randint(1, 3)}; }}' for link, end in self.ends_of(router))
        return f'{{ name = "r{router}"; ospf-ports = ( {ports} ); }}'

    def lab_text(self):
        links = ["{ ends = [" + ", ".join(f'"r{end.router}"' for end in link.ends) + "]; "
                 + ("}" if link.subnet else 'subnet = "none"; unnumbered = true; }')
                 for link in self.links]
        return (f"defaults = {{ ospf = {{ hello-interval = 1; bfd = {self.bfd}; }};"
                ' rsvp = {}; };\nlink-defaults = { bandwidth = "1G"; };\n'
                + "routers = (\n" + ",\n".join(map(self.router_text, self.routers)) + ");\n"
                + "links = (\n" + ",\n".join(links) + ");\n")

    def faults(self):
        return {"loss": self.chance.choice(["0", "2%", "10%", "30%"]),
                "duplicate": self.chance.choice(["0", "10%"]),
                "jitter": self.chance.choice(["0", "20ms", "1500ms"]),
                "outage": self.chance.choice(["1s", "15s"]),
                "cuts": self.chance.randrange(12), "restarts": self.chance.randrange(8),
                "faults_until": "40s"}

    def distances(self):
        """By Floyd and Warshall, so as to share nothing with the routers' Dijkstra."""
        distance = {(a, b): 0 if a == b else math.inf for a in self.routers for b in self.routers}
        for link in self.links:
            for near, far in itertools.permutations(link.ends, 2):
                distance[near.router, far.router] = min(distance[near.router, far.router],
                                                        near.cost)
        for via, a, b in itertools.product(self.routers, repeat=3):
            distance[a, b] = min(distance[a, b], distance[a, via] + distance[via, b])
        return distance

    def routes(self, source, distance):
        """Each prefix that is not the source's own, with its metric and next hops."""
        exits = {f"{router_id(router)}/32": [(router, 0)]
                 for router in self.routers if router != source}
        exits.update({link.subnet: [(end.router, end.cost) for end in link.ends]
                      for link in self.links
                      if link.subnet and all(end.router != source for end in link.ends)})
        routes = {}
        for prefix, holders in exits.items():
            offers = [(near.cost + distance[far.router, holder] + cost, (near.port, far.address))
                      for link, near in self.ends_of(source) for far in link.ends
                      if far is not near for holder, cost in holders]
            best = min(metric for metric, _ in offers)
            routes[prefix] = best, {hop for metric, hop in offers if metric == best}
        return routes


def assert_routes(rows, expected):
    assert {row["prefix"] for row in rows} == set(expected)
    for row in rows:
        metric, hops = expected[row["prefix"]]
        found = set(zip(row.get("next-ports", [row["port"]]), row.get("next-hops", [row["via"]])))
        assert row["metric"] == metric, row
        assert found <= hops and len(found) == min(len(hops), MOST_PATHS), (row, hops)


def flooded(rows):
    return sorted((row["type"], row["id"], row["router"], row["sequence"], row["checksum"])
                  for row in rows if row["type"] != "opaque-link")


@pytest.mark.parametrize("seed", SEEDS)
def test_once_faults_end_databases_agree_and_routes_are_shortest(seed, tmp_path):
    network = RandomNetwork(seed)
    file, faults = tmp_path / "random.lab", network.faults()
    file.write_text(network.lab_text())
    print("Replay: lsr-sim", file, f"--log --seed={seed}",
          *(f"--{name.replace('_', '-')}={value}" for name, value in faults.items()))
    report = simulate(file, SCRIPT, seed=seed, warnings=True, **faults)
    assert [warning for warning in report["warnings"]
            if warning["level"] == "error" or warning["time"] > 50] == []
    assert report["check"]["delivered"] == math.perm(len(network.routers), 2)

    distance = network.distances()
    database = flooded(report.show("r1", "ospf database"))
    assert sum(lsa[0] == "router" for lsa in database) == len(network.routers)
    assert sum(lsa[0] == "network" for lsa in database) == sum(
        link.network == "broadcast" for link in network.links)
    te_links = sorted((router_id(near.router), router_id(far.router), "up", 10**9)
                      for link in network.links
                      for near, far in itertools.permutations(link.ends, 2))
    for router in network.routers:
        assert flooded(report.show(f"r{router}", "ospf database")) == database
        assert sorted((row["from"], row["to"], row["state"], row["bandwidth"])
                      for row in report.show(f"r{router}", "te links")) == te_links
        assert_routes(report.show(f"r{router}", "routes origin ospf"),
                      network.routes(router, distance))
