"""Seeded faults on random networks. $LSRD_OSPF_RUNS says how many."""
import os
import random

import pytest

from harness.sim import simulate

RUNS = int(os.environ.get("LSRD_OSPF_RUNS", 20))
ROUTERS = 8


def random_links(chance):
    """Each link as the cost at each of its routers; the first ones make it all connected."""
    ends = [[chance.randrange(1, number), number] for number in range(2, ROUTERS + 1)]
    ends += [chance.sample(range(1, ROUTERS + 1), size) for size in (2, 2, 2, 3, 5)]
    return [{router: chance.randint(1, 3) for router in routers} for routers in ends]


def lab_text(links, chance):
    ports = {router: [] for router in range(1, ROUTERS + 1)}
    texts, pairs = [], []
    for number, link in enumerate(links, 1):
        names = ", ".join(f'"p{router}"' for router in link)
        segment = f'name = "lan{number}";' if len(link) > 2 else ""
        texts.append(f"{{ ends = [{names}]; {segment} }}")
        network = "broadcast" if segment else chance.choice(["broadcast", "point-to-point"])
        pairs.append(set(link))
        nth = pairs.count(set(link))
        for router, cost in link.items():
            port = f"lan{number}" if segment else f"p{sum(link) - router}" + f".{nth}" * (nth > 1)
            ports[router].append(f'{{ port = "{port}"; cost = {cost}; network = "{network}";'
                                 f" priority = {chance.randint(1, 3)}; }}")
    routers = ", ".join(f'{{ name = "p{router}"; ospf-ports = ( {", ".join(own)} ); }}'
                        for router, own in ports.items())
    return ('routing = "none"; defaults = { ospf = { hello-interval = 1; }; };\n'
            f'routers = ( {routers} );\nlinks = ( {", ".join(texts)} );\n')


def distances(links):
    """Floyd and Warshall's method, which shares nothing with lsrd's."""
    routers = range(1, ROUTERS + 1)
    far = {(a, b): min([link[a] for link in links if a in link and b in link], default=999)
           * (a != b) for a in routers for b in routers}
    for middle in routers:
        for a, b in far:
            far[a, b] = min(far[a, b], far[a, middle] + far[middle, b])
    return far


def expected_routes(links, router):
    """The metric and the next hops for each prefix."""
    far = distances(links)
    hops = [(f"10.0.{number}.{position}", link[router], peer)
            for number, link in enumerate(links, 1) if router in link
            for position, peer in enumerate(link, 1) if peer != router]
    owners = {f"10.255.0.{other}/32": {other: 0} for other in range(1, ROUTERS + 1)}
    owners.update((f"10.0.{number}.0/24", link) for number, link in enumerate(links, 1))
    routes = {}
    for prefix, costs in owners.items():
        ways = {(first + far[peer, owner] + last, address)
                for address, first, peer in hops for owner, last in costs.items()}
        if router not in costs:
            metric = min(ways)[0]
            routes[prefix] = (metric, {address for cost, address in ways if cost == metric})
    return routes


@pytest.mark.parametrize("seed", range(1, RUNS + 1))
def test_after_loss_cuts_and_restarts_databases_are_identical_and_routes_shortest(seed):
    chance = random.Random(seed)
    links = random_links(chance)
    report = simulate(lab_text(links, chance),
                      "end ctl * show ospf database\nend ctl * show routes",
                      seed=seed, loss="15%", duplicate="5%", jitter="30ms", cuts=8, restarts=4,
                      settle="15s")
    databases = [[{**row, "age": None} for row in report.show(f"p{router}", "ospf database")]
                 for router in range(1, ROUTERS + 1)]
    for router, database in enumerate(databases, 1):
        assert database == databases[0]
        assert {row["prefix"]: (row["metric"], set(row.get("next-hops", [row["via"]])))
                for row in report.show(f"p{router}", "routes")
                if row["origin"] == "ospf"} == expected_routes(links, router)
