"""TE links, their flooding and `show path`, in virtual time and once with real daemons."""
import itertools
import json
import re
import subprocess

import pytest

from harness.lab import Lab
from harness.paths import program
from harness.sim import simulate
from harness.waiting import wait_until

M = 1000000
P1, P2, P3, P4 = (f"10.255.0.{number}" for number in range(1, 5))
DEFAULTS = """
defaults = { rsvp = {}; ospf = { network = "point-to-point"; hello-interval = 1; dead-interval = 4;
                                 min-ls-interval = 1; }; };
link-defaults = { bandwidth = "100M"; };
"""
UNNUMBERED = 'subnet = "none"; unnumbered = true;'
ON_LAN = 'ospf-ports = ( { port = "lan"; network = "broadcast"; } );'
LINE = DEFAULTS + 'routers = ( "p1", "p2", "p3" ); links = ( ["p1", "p2"], ["p2", "p3"] );'
# p1 has a cheap link to p2, and a numbered and an unnumbered one to p3. Those two share a segment
# with p4.
MESH = DEFAULTS + f"""
routers = ( {{ name = "p1"; te-links = ( {{ name = "p2"; metric = 5; colors = [3, 1];
                                          srlgs = [9, 7, 9]; protection = "one-plus-one"; }},
                                        {{ name = "p3"; srlgs = [7]; }},
                                        {{ name = "p3.2"; metric = 12; }} ); }},
            {{ name = "p2"; {ON_LAN} }}, {{ name = "p3"; {ON_LAN} }},
            {{ name = "p4"; {ON_LAN} }} );
links = ( ["p1", "p2"], {{ ends = ["p1", "p3"]; bandwidth = "1G"; }},
          {{ ends = ["p1", "p3"]; {UNNUMBERED} }},
          {{ name = "lan"; ends = ["p2", "p3", "p4"]; bandwidth = "500M"; }} );
"""


def without_ports(rows):
    """Only a link's own router knows its port."""
    return [{key: value for key, value in row.items() if key != "port"} for row in rows]


def pairs(rows):
    return sorted((row["from"], row["to"]) for row in rows if row["state"] == "up")


def link(rows, source, target):
    found, = (row for row in rows if (row["from"], row.get("to")) == (source, target))
    return found


def reserved_over_time(script, times, lab=LINE):
    """What p3 believes p1 to have reserved at each time, in Mbit/s."""
    shows = "".join(f"\n{time} ctl p3 show te links" for time in times)
    report = simulate(lab, script + shows)
    return [link(report.show("p3", "te links", at=time), P1, P2)["reserved"] / M for time in times]


def test_every_router_holds_every_attribute():
    report = simulate(MESH, "end ctl * show te links")
    rows = report.show("p4", "te links")
    assert link(rows, P1, P2) == {
        "from": P1, "to": P2, "state": "up", "instance": 1, "address": "10.0.1.1",
        "remote-address": "10.0.1.2", "metric": 5, "bandwidth": 100 * M, "reserved": 0,
        "max-bandwidth": 100 * M, "unreserved": [100 * M] * 8, "colors": [1, 3], "srlgs": [7, 9],
        "protection": "one-plus-one",
        "descriptors": [{"switching": "psc-1", "encoding": 1, "max-lsp-bandwidth": [100 * M] * 8,
                         "min-lsp-bandwidth": 0, "mtu": 1548}]}
    assert pairs(rows) == sorted([(P1, P2), (P2, P1), *[(P1, P3), (P3, P1)] * 2,
                                  *itertools.permutations([P2, P3, P4], 2)])
    for router in "p1", "p2", "p3":
        assert without_ports(report.show(router, "te links")) == without_ports(rows)


def test_pages_and_filters_give_the_same_rows():
    words = ["te links", "te links limit 1", f"te links from {P3} limit 2", f"te links to {P3}"]
    report = simulate(MESH, "".join(f"end ctl p1 show {each}\n" for each in words))
    rows, paged, outgoing, incoming = (report.show("p1", each) for each in words)
    assert paged == rows
    assert outgoing == [row for row in rows if row["from"] == P3]
    assert incoming == [row for row in rows if row["to"] == P3]


def test_links_in_any_order_give_the_same_database():
    links = ["p1 p2", "p1 p3", "p1 p3.2"]
    expected = simulate(MESH, "end ctl p1 show te links").show("p1", "te links")
    for seed, order in enumerate(itertools.permutations(links)):
        script = "".join(f"0 cut {name}\n{10 + 3 * turn} mend {name}\n"
                         for turn, name in enumerate(order))
        report = simulate(MESH, script + "end ctl p1 show te links", seed=seed, jitter="5ms")
        assert report.show("p1", "te links") == expected


def test_small_changes_wait_and_large_ones_are_held_down():
    script = """
        20 ctl p1 add hold small port p2 bandwidth 9M
        60 ctl p1 set hold small bandwidth 19M
        61 ctl p1 add label in 100 out 200 via 10.0.1.2 bandwidth 76M
        62 ctl p1 show te links
        80 ctl p1 set hold small bandwidth 24M
        90 ctl p1 set hold small bandwidth 23M"""
    times = {49.9: 0, 50.1: 9,     # below the threshold: after flood-delay
             60.1: 19,             # at the threshold: at once
             64.9: 19, 65.1: 95,   # but not within the hold-down
             80.1: 100, 90.1: 99}  # full, and no longer full, however small the step
    assert reserved_over_time(script, times) == list(times.values())
    assert link(simulate(LINE, script).show("p1", "te links"), P1, P2)["reserved"] == 95 * M


def test_the_te_group_sets_the_pace():
    script = """
        10 ctl p1 add te flood-threshold 50 hold-down 20s flood-delay 100s
        40 ctl p1 add hold h port p2 bandwidth 49M
        150 ctl p1 set hold h bandwidth 99M"""
    assert reserved_over_time(script, [139, 141, 159, 161]) == [0, 49, 49, 99]


def test_bandwidth_is_what_the_default_switchlet_has():
    lab = LINE.replace('link-defaults = { bandwidth = "100M"; };', "")
    report = simulate(lab, """
        20 ctl p2 add te default-bandwidth 100G
        20 ctl p3 set port p2 bandwidth 1G
        20 ctl p3 add switchlet gold bandwidth 400M
        20 ctl p3 add te-link p2 max-lsp-bandwidth 50M switching psc-2
        end ctl p1 show te links""")
    rows = report.show("p1", "te links")
    assert [(row["bandwidth"], row["max-bandwidth"]) for row in rows] == [
        (10000 * M, 10000 * M), *[(100000 * M, 100000 * M)] * 2, (600 * M, 1000 * M)]
    descriptor, = link(rows, P3, P2)["descriptors"]
    assert (descriptor["switching"], descriptor["max-lsp-bandwidth"]) == ("psc-2", [50 * M] * 8)


def test_a_quick_restart_with_one_link_removed():
    report = simulate(MESH, """
        20 ctl p1 set te-link p2 metric 6
        30 ctl p4 show ospf database
        31 ctl p1 set rsvp ports p2,p3.2
        31 ctl p1 set te-link p2 metric 7
        31 ctl p1 write
        31 kill p1
        31.1 start p1
        end ctl p4 show ospf database
        end ctl p4 show te links""")
    before, after = ({row["id"]: int(str(row["sequence"]), 0) for row in rows
                      if row["router"] == P1 and row["id"].startswith("1.")}
                     for rows in (report.show("p4", "ospf database", at=30),
                                  report.show("p4", "ospf database")))
    assert set(before) - set(after) == {"1.0.0.2"}
    assert after["1.0.0.1"] > before["1.0.0.1"] > 0x80000001
    rows = report.show("p4", "te links")
    assert link(rows, P1, P2)["metric"] == 7
    assert link(rows, P1, P3)["identifier"] == 3
    assert [(row["address"], row["reason"]) for row in rows if row["state"] == "down"] == [
        ("10.0.2.2", "the far end does not advertise it")]


def test_parallel_unnumbered_links_learn_their_remote_identifiers():
    both = f'{{ ends = ["p2", "p3"]; {UNNUMBERED} }}'
    report = simulate(LINE.replace('["p2", "p3"] )', f"{both}, {both} )"), f"""
        0 ctl p3 del rsvp
        20 ctl p3 add rsvp
        end ctl p1 show te links
        end ctl p1 show path to {P3} avoid-links {P3}:1""")
    assert [(row["from"], row["identifier"], row["remote-identifier"], row["state"])
            for row in report.show("p1", "te links") if "identifier" in row] == [
        (P2, 2, 1, "up"), (P2, 3, 2, "up"), (P3, 1, 2, "up"), (P3, 2, 3, "up")]
    last = report.show("p1", f"path to {P3} avoid-links {P3}:1")[-1]
    assert (last["identifier"], last["remote-identifier"]) == (3, 2)


def test_a_dead_router_is_not_used_and_a_new_identity_leaves_nothing_behind():
    report = simulate(LINE, """
        20 kill p3
        30 ctl p1 show te links
        31 ctl p1 set router router-id 10.255.0.9
        50 ctl * show te links
        51 ctl p1 del rsvp
        60 ctl p2 show te links
        61 ctl p1 set router router-id 10.255.0.1""")
    assert pairs(report.show("p1", "te links", at=30)) == [(P1, P2), (P2, P1)]
    for router in "p1", "p2":
        assert [(row["from"], row["to"]) for row in report.show(router, "te links", at=50)] == [
            (P2, "10.255.0.9"), ("10.255.0.9", P2)]
    assert [row["state"] for row in report.show("p2", "te links", at=60)] == ["down"]


def test_show_path_meets_each_constraint_and_explains_itself():
    cheap, fat, unnumbered = ["p2"], ["p3"], ["p3.2"]
    answers = {
        "": (cheap, None),
        "bandwidth 200M": (fat, f"(metric 15): {P1} to {P2} has only 100M free"),
        "exclude-any 3": (fat, "has an exclude-any color"),
        "avoid-srlgs 7": (unnumbered, "is in an SRLG to avoid"),
        f"avoid {P2}": (fat, "leads to a router to avoid"),
        "avoid-links 10.0.1.2,10.0.2.1": (unnumbered, "is to be avoided"),
        f"include {P3}": (fat, "does not pass the included routers"),
    }
    refusals = {
        f"to {P4} bandwidth 600M": "has 600M free at priority 7; the most available is 500M",
        f"to {P4} hop-limit 1": "is within 1 hop; the fewest hops possible are 2",
        f"to {P4} disjoint link": "has a second one that is link-disjoint",
        f"to {P4} include-any 1": "has one of the include-any colors",
        f"to {P4} protection shared": "has protection shared or better",
        f"to {P4} avoid-links {P2}:x": "avoid-links: ",
        "to 10.9.9.9": "no reachable router in the TE database has the address 10.9.9.9",
    }
    pair = f"to {P3} disjoint srlg"
    asked = [f"to 10.0.4.3 {words}".strip() for words in answers]
    report = simulate(MESH, "".join(f"end ctl p1 show path {words}\n" for words in [
        *asked, *refusals, pair, f"to {P1} from {P4}"]), status=1)
    for words, (port, note) in zip(asked, answers.values()):
        first, second = report.show("p1", f"path {words}")
        assert [first["port"]] == port
        assert note in first["note"] if note else "note" not in first
        assert (second["to"], second["remote-address"]) == (P4, "10.0.4.3")
        assert second["total-metric"] == first["metric"] + 10
    for words, reason in refusals.items():
        assert reason in report.entries(f"ctl p1 show path {words}")[0]["error"]
    assert [(row["path"], row["port"]) for row in report.show("p1", f"path {pair}")] == [
        (1, "p3"), (2, "p3.2")]
    assert [row["to"] for row in report.show("p1", f"path to {P1} from {P4}")] == [P2, P1]


@pytest.mark.parametrize("text, complaint", [
    ("rsvp = {};", "set router-id"),
    ('router-id = "10.0.0.1"; rsvp = { ports = ["east"]; };', "there is no port east"),
    ('router-id = "10.0.0.1"; rsvp = { ports = ["west"]; };', "port west is not routed"),
    ('te-links = ( { name = "east"; } );', "there is no port east"),
    ('te-links = ( { name = "west"; colors = [32]; } );', "colors: "),
    ("te = { flood-threshold = 101; };", "flood-threshold: "),
])
def test_wrong_settings_are_refused_at_their_line(tmp_path, text, complaint):
    file = tmp_path / "lsrd.conf"
    file.write_text(f'ports = ( {{ name = "west"; type = "tap"; device = "west0"; }} );\n{text}\n')
    done = subprocess.run([program("lsrd"), "-c", file, "--check"], capture_output=True, text=True)
    assert done.returncode == 1
    assert re.match(f"{file}:2: .*{complaint}", done.stderr)


def test_real_daemons_share_their_bandwidth(tmp_path):
    text = LINE.replace('["p2", "p3"] )', f'{{ ends = ["p2", "p3"]; {UNNUMBERED} }} )').replace(
        "rsvp = {};", "rsvp = {}; te = { hold-down = 0; };")
    with Lab(tmp_path) as lab:
        def path(rate):
            return lab.run("ctl", "p1", "-j", "show", "path", "to", P3, "bandwidth", rate,
                           status=None)

        lab.up(text)
        wait_until(lambda: path("100M").returncode == 0, "a path", timeout=30)
        first, second = json.loads(path("100M").stdout)
        assert (first["remote-address"], second["identifier"]) == ("10.0.1.2", 2)
        lab.run("ctl", "p2", "add", "hold", "h", "port", "p3", "bandwidth", "60M")
        wait_until(lambda: "the most available is 40M" in path("50M").stderr, "the flood")
        assert link(lab.show("p1", "te", "links"), P2, P3)["reserved"] == 60 * M
        table = lab.run("ctl", "p1", "show", "te", "links").stdout.splitlines()
        assert len(table) == 5 and max(map(len, table)) <= 100
