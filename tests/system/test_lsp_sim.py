"""The head end's decisions, in virtual time.

    h1 -- p1 -- p2 -- p4 -- h2      Each link has 100M. The way by p3 is the longer.
            `-- p3 --'
"""
import pytest

from harness.sim import simulate

P1, P2, P3, P4 = (f"10.255.0.{number}" for number in range(1, 5))
SHORT, LONG = [P2, P4], [P3, P4]
H2 = "10.0.6.0/24"
LAB = """
defaults = { ospf = { network = "point-to-point"; hello-interval = 1; dead-interval = 4; };
             rsvp = {}; %s };
link-defaults = { bandwidth = "100M"; };
routers = ( { name = "p1"; te-links = ( { name = "p3"; metric = 50; colors = [1]; } ); }, "p2",
            { name = "p3"; te-links = ( { name = "p4"; colors = [1]; } ); }, "p4" );
hosts = ( "h1", "h2" );
links = ( ["p1", "p2"], ["p2", "p4"], ["p1", "p3"], ["p3", "p4"], ["h1", "p1"], ["p4", "h2"] );
"""
GOLD = 'switchlets = ( { name = "gold"; labels = "1000-1999"; bandwidth = "40M"; } );'


def run(*steps, defaults="", **options):
    return simulate(LAB % defaults, "\n".join([*steps, "end ctl * show lsps"]), **options)


def add(name, keys="", at=20, router="p1"):
    return f"{at} ctl {router} add lsp {name} to {P4} {keys}"


def lsp(report, name="a", at=None, router="p1"):
    return next(row for row in report.show(router, "lsps", at) if row["name"] == name)


def reserved(report, router, port, switchlet="default", at=None):
    return next(row["reserved"] for row in report.show(router, "shares", at)
                if (row["port"], row["switchlet"]) == (port, switchlet))


def labels_on(report, words, at=None):
    return [label for path in report.walk(words, at)["paths"] for hop in path["hops"]
            for label in hop["labels"]]


def test_one_line_gives_a_computed_reserved_path_that_its_prefixes_follow():
    report = run(add("a", f"bandwidth 60M prefixes {H2} setup-priority 4"), "end walk h1 h2",
                 "end ctl * show shares", "end ctl p2 show labels", "end ctl p3 show te links")
    row = lsp(report)
    entry, = report.show("p2", "labels")
    assert (row["state"], row["route"], row["labels"]) == ("up", SHORT, [entry["in"], 3])
    assert (entry["origin"], entry["bandwidth"]) == ("rsvp", 60e6)
    assert labels_on(report, "h1 h2") == [entry["in"]]
    assert reserved(report, "p1", "p2") == reserved(report, "p2", "p4") == 60e6
    link, = (row for row in report.show("p3", "te links") if (row["from"], row["to"]) == (P2, P4))
    assert link["unreserved"] == [100e6] * 4 + [40e6] * 4


def test_deleting_it_leaves_nothing_and_its_prefix_falls_back_at_once():
    report = run(add("a", f"bandwidth 60M prefixes {H2}"), "30 ctl p1 del lsp a",
                 "30.0001 walk h1 h2", "end ctl * show shares", "end ctl p2 show labels")
    assert report.walk("h1 h2")["outcome"] == "delivered" and not labels_on(report, "h1 h2")
    assert not report.show("p2", "labels")
    assert reserved(report, "p1", "p2") == reserved(report, "p2", "p4") == 0


@pytest.mark.parametrize("keys", ["path 10.0.3.2,10.0.4.2", f"path {P3},{P4}", "include-all 1",
                                  f"path 10.0.3.2,{P4} loose {P4}", f"avoid {P2}", f"include {P3}",
                                  "avoid-links 10.0.2.1"])
def test_a_given_path_or_a_constraint_overrules_the_shortest(keys):
    assert lsp(run(add("a", keys)))["route"] == LONG


def test_a_strict_hop_must_be_a_neighbour_and_a_loose_one_need_not():
    report = run(add("strict", f"path {P4}"), add("loose", f"path {P4} loose {P4}"))
    assert (lsp(report, "strict")["state"], lsp(report, "strict")["at"]) == ("down", P1)
    assert lsp(report, "loose")["state"] == "up"


def test_a_refusal_names_its_router_and_cause():
    report = run(add("hog", "bandwidth 80M", router="p2"),
                 add("a", "bandwidth 60M path 10.0.1.2,10.0.2.2", at=21))
    row = lsp(report)
    assert (row["state"], row["at"]) == ("down", P2) and "bandwidth" in row["reason"]


def test_a_link_that_refused_is_avoided_before_its_lsa_says_so():
    report = run(add("hog", "bandwidth 80M", router="p2"), add("a", "bandwidth 60M"),
                 "20.02 ctl p1 show lsps")
    assert lsp(report, at=20.02)["route"] == LONG


def test_freed_bandwidth_ends_a_long_back_off():
    report = run(add("hog", "bandwidth 80M", router="p2"),
                 add("a", f"bandwidth 60M avoid {P3}", 25),
                 "199 ctl p1 show lsps", "200 ctl p2 del lsp hog", "201.5 ctl p1 show lsps")
    assert "60M" in lsp(report, at=199)["reason"]
    assert lsp(report, at=201.5)["state"] == "up"


def test_a_refused_lsp_is_retried_ever_more_rarely():
    def sent(seconds):
        report = run("0 ctl * set rsvp hello-interval 0", add("a", "path 10.0.1.2,10.0.4.1"),
                     duration=seconds)
        return report["packets"]["rsvp"]["sent"]

    in_the_first_half_minute, later = sent(50), sent(350) - sent(320)
    assert in_the_first_half_minute >= 2 * later > 0


def test_a_resize_shares_its_bandwidth_and_every_packet_has_a_path():
    moments = [round(30 + step / 2000, 4) for step in range(1, 20)] + [30.4, 31]
    report = run(add("a", f"bandwidth 60M prefixes {H2}"), "29 ctl p1 show lsps",
                 "30 ctl p1 set lsp a bandwidth 90M", "30.4 ctl p2 show labels",
                 *(f"{moment} walk h1 h2" for moment in moments),
                 "end ctl * show shares", "end ctl p2 show labels")
    before, after = lsp(report, at=29), lsp(report)
    assert (after["route"], after["reserved"]) == (SHORT, 90e6)
    assert reserved(report, "p2", "p4") == 90e6
    assert after["tunnel-id"] == before["tunnel-id"] and after["lsp-id"] != before["lsp-id"]
    assert all(entry["walk"]["outcome"] == "delivered" for entry in report.entries("walk h1 h2"))
    assert all(labels_on(report, "h1 h2", moment) for moment in moments)
    assert [len(report.show("p2", "labels", at)) for at in (30.4, None)] == [2, 1]


def test_a_change_that_fails_leaves_the_old_path_and_is_made_when_it_can_be():
    report = run(add("hog", "bandwidth 30M", router="p2"), add("a", f"bandwidth 60M avoid {P3}"),
                 "30 ctl p1 set lsp a bandwidth 90M", "39 ctl p1 show lsps",
                 "40 ctl p2 del lsp hog")
    stuck = lsp(report, at=39)
    assert (stuck["state"], stuck["reserved"]) == ("up", 60e6)
    assert "with 60M reserved" in stuck["reason"] and "90M" in stuck["reason"]
    assert lsp(report)["reserved"] == 90e6 and "reason" not in lsp(report)


def test_new_prefixes_need_no_new_path():
    report = run(add("a"), "29 ctl p1 show lsps", f"30 ctl p1 set lsp a prefixes {H2}",
                 "end walk h1 h2")
    assert lsp(report)["lsp-id"] == lsp(report, at=29)["lsp-id"] and labels_on(report, "h1 h2")


@pytest.mark.parametrize("fault, within", [("cut p2 p4", 0.1), ("cut p1 p2", 0.1),
                                           ("silence p2 p4", 6), ("kill p2", 6)])
def test_it_goes_round_a_failure(fault, within):
    report = run(add("a", "bandwidth 60M"), f"40 {fault}", f"{40 + within} ctl p1 show lsps")
    assert lsp(report, at=40 + within)["route"] == LONG


def test_it_returns_to_a_shorter_path_when_told_or_when_that_is_due():
    report = run("15 cut p2 p4", add("a"), add("b"), add("c", "reoptimize-interval 0"),
                 "30 mend p2 p4", "50 ctl p1 reoptimize lsp a", "51 ctl p1 show lsps", duration=400)
    assert [row["route"] for row in report.show("p1", "lsps", 51)] == [SHORT, LONG, LONG]
    assert [row["route"] for row in report.show("p1", "lsps")] == [SHORT, SHORT, LONG]


def test_a_stronger_lsp_preempts_and_the_weaker_finds_another_way():
    report = run(add("a", "bandwidth 60M"), add("b", f"bandwidth 30M avoid {P3}"),
                 add("strong", "bandwidth 90M setup-priority 2", 30, "p2"), "30.1 ctl p1 show lsps")
    assert lsp(report, "strong", router="p2")["route"] == [P4]
    assert lsp(report, at=30.1)["route"] == LONG
    loser = lsp(report, "b", 30.1)
    assert (loser["state"], loser["at"]) == ("down", P2) and "preempted" in loser["reason"]


def test_an_lsp_in_a_switchlet_takes_its_labels_and_bandwidth_and_no_more():
    keys = "switchlet gold bandwidth 30M"
    report = run(add("a", keys), add("b", keys, 21), add("c", keys, 22), "end ctl * show shares",
                 defaults=GOLD)
    assert [row.get("route") for row in report.show("p1", "lsps")] == [SHORT, LONG, None]
    assert lsp(report)["labels"][0] in range(1000, 2000)
    assert (reserved(report, "p2", "p4", "gold"), reserved(report, "p2", "p4")) == (30e6, 0)


def test_room_in_its_switchlet_here_ends_a_long_back_off():
    keys = f"switchlet gold bandwidth 30M avoid {P3}"
    report = run(add("a", keys), add("b", keys, 21), "200 ctl p1 del lsp a",
                 "200.6 ctl p1 show lsps", defaults=GOLD)
    assert lsp(report, "b", 200.6)["state"] == "up"


def test_an_lsp_leaves_a_router_that_loses_its_switchlet():
    report = run(add("a", "switchlet gold bandwidth 30M"), "40 ctl p2 del switchlet gold",
                 defaults=GOLD)
    assert lsp(report)["route"] == LONG


def test_routes_and_filters_that_name_an_lsp_follow_it_and_do_not_fall_back():
    report = run(add("a", f"avoid {P3}"), add("b", f"switchlet gold avoid {P2}"),
                 "21 ctl p1 add route 10.0.6.2/32 lsp a", "22 walk h1 h2",
                 "30 cut p2 p4", "39 walk h1 h2", "40 mend p2 p4",
                 "50 ctl p1 add classifier c port h1 switchlet gold prefix 10.0.6.2/32",
                 "50 ctl p1 add filter f switchlet gold lsp b", "51 walk h1 h2", defaults=GOLD)
    assert report.paths("h1 h2", 22) == [["h1", "p1", "p2", "p4", "h2"]]
    assert report.walk("h1 h2", 39)["reason"] == "no-route"
    assert labels_on(report, "h1 h2", 51) == lsp(report, "b")["labels"][:1]


def test_a_prefix_returns_to_its_lsp_when_the_static_route_goes():
    report = run(add("a", f"prefixes {H2}"), f"30 ctl p1 add route {H2} via 10.0.3.2",
                 "31 walk h1 h2", f"32 ctl p1 del route {H2}", "33 walk h1 h2")
    assert not labels_on(report, "h1 h2", 31) and labels_on(report, "h1 h2", 33)


def test_a_killed_head_end_gets_back_an_lsp_that_fills_its_path():
    report = run(add("a", f"bandwidth 90M avoid {P3}"), "21 ctl p1 write", "30 kill p1",
                 "31 start p1", "60 ctl p1 show lsps")
    assert lsp(report, at=60)["state"] == "up"


def test_a_crowd_gets_distinct_lsp_ids_and_few_log_lines():
    report = run(add("t1", "bandwidth 10k count 3000"), "30 cut p2 p4", log=True)
    rows = report.show("p1", "lsps")
    assert len({row["lsp-id"] for row in rows if row["route"] == LONG}) == len(rows) == 3000
    lines = [line for line in report.stderr.splitlines() if " p1 " in line and "LSP" in line]
    assert len(lines) < 60 and lines[-1].endswith("3000 are up and 0 are down")


def test_subscribers_hear_of_each_change_of_state():
    report = run("19 ctl p1 subscribe", add("a", f"avoid {P3}"), "40 cut p2 p4", "50 mend p2 p4")
    events = [event for entry in report["script"] for event in entry.get("events", [])
              if event["event"] == "lsp"]
    assert [event["state"] for event in events] == ["up", "down", "up"]
    assert P2 in events[1]["reason"]


def test_it_leaves_a_link_that_takes_an_excluded_color_though_the_metric_is_equal():
    report = run("19 ctl p1 del te-link p3", add("a", "exclude-any 2"), "29 ctl p1 show lsps",
                 "30 ctl p2 add te-link p4 colors 2", "36 ctl p1 show lsps")
    assert (lsp(report, at=29)["route"], lsp(report, at=36)["route"]) == (SHORT, LONG)


def test_it_tries_the_way_into_a_router_that_its_switchlet_has():
    lab = (LAB % GOLD).replace('["p3", "p4"]', '["p3", "p4"], ["p3", "p2"]')
    report = simulate(lab, "\n".join([
        "19 ctl p2 set switchlet gold ports p3,p4", add("a", "switchlet gold avoid-links 10.0.4.1"),
        "end ctl p1 show lsps"]))
    assert lsp(report)["route"] == [P3, P2, P4]


def test_it_gets_past_any_number_of_routers_that_lack_its_switchlet():
    others = [f"m{number}" for number in range(12)]
    lab = """defaults = { ospf = { network = "point-to-point"; hello-interval = 1; }; rsvp = {}; };
             routers = ( { name = "p1"; te-links = ( { name = "p2"; metric = 99; } ); %s },
                         { name = "p2"; %s }, %s );
             links = ( ["p1", "p2"], %s );""" % (
        GOLD, GOLD, ",".join(f'"{name}"' for name in others),
        ",".join(f'["p1", "{name}"], ["{name}", "p2"]' for name in others))
    report = simulate(lab, f"20 ctl p1 add lsp a to {P2} switchlet gold\n21 ctl p1 show lsps")
    assert lsp(report)["route"] == [P2]


def test_it_goes_round_a_link_that_gives_no_answer_and_names_the_way_that_it_tried():
    report = run("10 ctl p2 add rsvp-key 1 secret x", add("a"), add("b", f"avoid {P3}"),
                 "31 ctl p1 show lsps", duration=60, warnings=True)
    assert lsp(report, at=31)["route"] == LONG
    assert f"by way of {P2}, {P4}" in lsp(report, "b", 31)["reason"]
