"""OSPF's rules among several routers, in virtual time."""
import pytest

from harness.sim import simulate

TIMERS = "hello-interval = 1; dead-interval = 4;"
POINT_TO_POINT = TIMERS + ' network = "point-to-point";'
PAIR = '["p1", "p2"]'
SQUARE = '["p1", "p2"], ["p1", "p3"], ["p2", "p4"], ["p3", "p4"]'
SEGMENT = '{ name = "lan"; ends = ["p1", "p2", "p3", "p4"]; }'


def lab(links, ospf=POINT_TO_POINT, defaults="", **own):
    """Routers p1 and up, as far as the links name them, each with any keys of its own."""
    names = [f"p{number}" for number in range(1, 10) if f'"p{number}"' in links]
    routers = ", ".join(f'{{ name = "{name}"; {own.get(name, "")} }}' for name in names)
    return (f'routing = "none"; defaults = {{ ospf = {{ {ospf} }}; {defaults} }};\n'
            f"routers = ( {routers} ); links = ( {links} );\n")


def states(report, router, at=None):
    """Each neighbour's state, by its number."""
    return {int(row["router-id"].split(".")[3]): row["state"]
            for row in report.show(router, "ospf neighbors", at)}


def roles(report, at=None):
    return [report.show(f"p{number}", "ospf ports", at)[0]["state"] for number in range(1, 5)]


def router_lsa(report, router, of, at=None):
    return next((row for row in report.show(router, "ospf database", at)
                 if (row["type"], row["id"]) == ("router", of)), None)


def learned(report, router, at=None):
    return {row["prefix"]: row for row in report.show(router, "routes", at)
            if row["origin"] == "ospf"}


def losses(report):
    """The log's lines about adjacencies that were lost before the run ended."""
    return [line for line in report.stderr.splitlines() if "OSPF neighbour" in line
            and not line.endswith("is full") and float(line.split()[0]) < report["ended-at"] - 1]


def test_point_to_point_links_converge_within_three_seconds_on_equal_cost_paths():
    report = simulate(lab(SQUARE), "end walk p1 p4\nend ctl p1 show routes")
    assert report["converged-at"] < 3
    assert report.paths("p1 p4") == [["p1", "p2", "p4"], ["p1", "p3", "p4"]]
    assert learned(report, "p1")["10.255.0.4/32"]["metric"] == 20


def test_at_most_eight_equal_cost_paths_are_used():
    report = simulate(lab(", ".join([PAIR] * 10)), "end ctl p1 show routes")
    assert learned(report, "p1")["10.255.0.2/32"]["next-hops"] == [
        f"10.0.{link}.2" for link in range(1, 9)]


def test_an_unnumbered_link_is_point_to_point_and_advertises_its_index():
    links = '["p1", "p3"], { ends = ["p1", "p2"]; subnet = "none"; unnumbered = true; }'
    report = simulate(lab(links, TIMERS), "end ctl * show ospf database\nend ctl p1 show routes")
    assert learned(report, "p1")["10.255.0.2/32"]["via"] == "10.255.0.2"
    assert router_lsa(report, "p1", "10.255.0.2")["links"] == [
        {"type": "point-to-point", "id": "10.255.0.1", "data": "0.0.0.1", "metric": 10},
        {"type": "stub", "id": "10.255.0.2", "data": "255.255.255.255", "metric": 0}]


def test_the_election_goes_by_priority_then_id_and_others_stay_two_way():
    report = simulate(lab(SEGMENT, TIMERS, p1="ospf = { priority = 9; };",
                          p4="ospf = { priority = 0; };"),
                      "3s ctl * show ospf ports\nend ctl * show ospf ports\n"
                      "end ctl p2 show ospf neighbors\nend ctl p2 show ospf database")
    assert roles(report, at=3) == ["waiting"] * 3 + ["dr-other"]
    assert roles(report) == ["dr", "dr-other", "backup", "dr-other"]
    assert states(report, "p2") == {1: "full", 3: "full", 4: "2-way"}
    [network] = [row for row in report.show("p2", "ospf database") if row["type"] == "network"]
    assert network["id"] == "10.0.1.1" and len(network["routers"]) == 4


def test_the_backup_takes_over_and_a_returning_router_does_not_preempt():
    report = simulate(lab(SEGMENT, TIMERS), "20s kill p4\n30s start p4\n32s ctl * show ospf ports\n"
                      "end ctl p1 show ospf database")
    assert roles(report, at=32) == ["dr-other", "backup", "dr", "dr-other"]
    assert [row["router"] for row in report.show("p1", "ospf database")
            if row["type"] == "network"] == ["10.255.0.3"]


def test_a_designated_router_whose_priority_becomes_zero_resigns():
    report = simulate(lab(SEGMENT, TIMERS),
                      "20s ctl p4 set ospf priority 0\n22s ctl * show ospf ports")
    assert roles(report) == ["dr-other", "backup", "dr", "dr-other"]


def test_a_silent_neighbour_is_dropped_after_the_dead_interval_with_an_event():
    report = simulate(lab(SQUARE), "9s ctl p1 subscribe\n10s silence p1 p2\n"
                      "12.9s ctl p1 show ospf neighbors\n14.5s walk p1 p2")
    assert states(report, "p1") == {2: "full", 3: "full"}
    assert report.paths("p1 p2") == [["p1", "p3", "p4", "p2"]]
    [event] = [event for event in report.entries("ctl p1 subscribe")[0]["events"]
               if event["event"] == "ospf-neighbor"]
    assert 13 < event.pop("time") < 14.01
    assert event == {
        "event": "ospf-neighbor", "router-id": "10.255.0.2", "address": "10.0.1.2", "port": "p2",
        "state": "down", "reason": "no Hello came within the dead interval"}


def test_bfd_drops_a_silent_neighbour_long_before_the_dead_interval():
    report = simulate(lab(SQUARE, 'network = "point-to-point";'),
                      "10s ctl * set ospf bfd true\n20s silence p1 p2\n22s walk p1 p2", log=True)
    assert report.paths("p1 p2") == [["p1", "p3", "p4", "p2"]]
    assert [line.endswith("BFD lost it") for line in losses(report)] == [True, True]


def test_a_clean_stop_flushes_and_is_routed_around_at_once():
    report = simulate(lab(SQUARE), "10s stop p2\n10.2s walk p1 p4\n12s ctl p3 show ospf database\n"
                      "10.1s ctl p1 show ospf neighbors\n21s ctl p3 show ospf database")
    assert states(report, "p1") == {2: "init", 3: "full"}
    assert [row["age"] for row in report.show("p3", "ospf database", at=12)
            if row["router"] == "10.255.0.2"] == [3600]
    assert report.paths("p1 p4") == [["p1", "p3", "p4"]]
    assert router_lsa(report, "p3", "10.255.0.2") is None


def test_after_a_crash_the_router_lsa_is_reissued_above_the_old_sequence():
    costs = "".join(f"{5 * cost}s ctl p1 set ospf cost {cost}\n" for cost in range(1, 5))
    report = simulate(lab(PAIR), costs + "29s ctl p2 show ospf database\n30s kill p1\n"
                      "30.1s start p1\nend ctl p2 show ospf database")
    old, new = (router_lsa(report, "p2", "10.255.0.1", at) for at in (29, None))
    assert int(new["sequence"], 16) == int(old["sequence"], 16) + 1
    assert old["links"][0]["metric"] == 4 and new["links"][0]["metric"] == 10


def test_lsas_are_refreshed_and_those_of_a_dead_router_age_out():
    report = simulate(lab(SQUARE, ""), "100s kill p4\n3500s ctl p1 show ospf database\n"
                      "3800s ctl p1 show ospf database")
    assert router_lsa(report, "p1", "10.255.0.4", at=3500)["age"] > 3400
    rows = report.show("p1", "ospf database", at=3800)
    assert {row["router"] for row in rows} == {"10.255.0.1", "10.255.0.2", "10.255.0.3"}
    assert max(row["age"] for row in rows) < 300


@pytest.mark.parametrize("larger", ["p1", "p2"])
def test_an_mtu_mismatch_shows_both_values_and_heals_unaided(larger):
    smaller = "p2" if larger == "p1" else "p1"
    report = simulate(lab(PAIR), f"5s ctl {smaller} set port {larger} mtu 1400\n"
                      "20s ctl * show ospf neighbors\n"
                      f"21s ctl {larger} set port {smaller} mtu 1400\n"
                      "25s ctl * show ospf neighbors", warnings=True)
    for router in "p1", "p2":
        [stuck] = report.show(router, "ospf neighbors", at=20)
        assert stuck["state"] != "full" and "1400" in stuck["reason"] and "1500" in stuck["reason"]
        assert [*states(report, router, at=25).values()] == ["full"]
    assert [warning["node"] for warning in report["warnings"]] == [smaller]


def test_the_ip_mtu_is_advertised_whatever_the_mpls_mtu():
    report = simulate(lab(PAIR, p1='ports = ( { name = "p2"; mpls-mtu = 1600; } );'),
                      "end ctl p2 show ospf neighbors")
    assert states(report, "p2") == {1: "full"}


@pytest.mark.parametrize("keys, reason", [
    ("hello-interval = 2;", "are 2 and 4, and ours are 1 and 4"),
    ("area = 8;", "area is 0.0.0.8, and ours is 0.0.0.7"),
    ("stub = true;", "no stub"),
])
def test_a_port_says_why_hellos_are_refused(keys, reason):
    report = simulate(lab(PAIR, POINT_TO_POINT + 'area = "0.0.0.7";', p2=f"ospf = {{ {keys} }};"),
                      "end ctl p1 show ospf ports", warnings=True, status=1)
    [port] = report.show("p1", "ospf ports")
    assert port["neighbors"] == 0 and reason in port["reason"]
    assert report["warning-count"] == 2


@pytest.mark.parametrize("keys", ['passive = ["p2"];', 'ports = ["p3"];'])
def test_a_passive_or_unlisted_port_is_advertised_and_silent(keys):
    report = simulate(lab(SQUARE, p1=f"ospf = {{ {keys} }};"),
                      "end ctl * show ospf ports\nend ctl p3 show routes")
    port = report.show("p1", "ospf ports")[0]
    assert (port["port"], port["state"], port["sent"]) == ("p2", "passive", 0)
    assert learned(report, "p3")["10.0.1.0/24"]["port"] == "p1"


def test_a_change_disturbs_only_what_it_concerns():
    report = simulate(lab(SQUARE), """
        10s ctl p1 add ospf-port p2 cost 50
        11s ctl p1 set ospf retransmit-interval 3 max-lsas 500
        12s ctl p1 add port spare type tap device tap0 address 192.0.2.1/24
        13s ctl * set ospf hello-interval 2 dead-interval 8
        20s walk p1 p2
        20s ctl p4 show routes
        30s ctl p1 set ospf-port p2 passive true
        """, log=True)
    assert report.paths("p1 p2") == [["p1", "p3", "p4", "p2"]]
    assert "192.0.2.0/24" in learned(report, "p4")
    assert [line.split()[:2] for line in losses(report)] == [
        ["30.000000", "p1"], ["30.001000", "p2"]]


def test_a_new_router_id_replaces_the_old_and_switching_off_removes_the_routes():
    report = simulate(lab(PAIR), """
        10s ctl p1 set router router-id 10.255.0.9
        15s ctl p2 show routes
        20s ctl p1 del ospf
        21s ctl * show routes
        21s ctl p1 show ospf database
        22s ctl p1 reload
        """)
    assert [*learned(report, "p2", at=15)] == ["10.255.0.9/32"]
    assert learned(report, "p1", at=21) == learned(report, "p2", at=21) == {}
    assert report.show("p1", "ospf database") == []


def test_keys_roll_over_without_losing_a_packet_and_are_never_shown():
    old = 'ospf-keys = ( { id = 1; algorithm = "md5"; secret = "hush-old"; } );'
    report = simulate(lab(PAIR, defaults=old), """
        10s ctl p1 add ospf-key 2 secret hush-new send false
        20s ctl p2 add ospf-key 2 secret hush-new
        25s ctl * show ospf ports
        30s ctl p1 set ospf-key 2 send true
        40s ctl * del ospf-key 1
        end ctl * show ospf ports
        end ctl p1 show ospf-keys
        end ctl p1 show running-config
        """, log=True)
    assert [report.show(router, "ospf ports", at)[0]["algorithm"] for at in (25, None)
            for router in ("p1", "p2")] == ["md5"] + ["hmac-sha-256"] * 3
    assert not losses(report)
    assert "hush" not in str([entry["rows"] for entry in report["script"] if "rows" in entry])


def test_a_ports_own_keys_replace_the_routers():
    own = 'ospf-keys = ( { id = 1; port = "%s"; secret = "ours"; } );'
    report = simulate(lab(SQUARE, defaults='ospf-keys = ( { id = 1; secret = "all"; } );',
                          p1=own % "p2", p2=own % "p1", p4=own % "p3"),
                      "end ctl * show ospf neighbors", warnings=True)
    assert states(report, "p1") == {2: "full", 3: "full"} and states(report, "p4") == {2: "full"}
    assert all("ospf-bad-digest" in warning["message"] for warning in report["warnings"])


@pytest.mark.parametrize("command, remedy", [
    ("set ospf-port p2 cost 5", "'add ospf-port' creates one"),
    ("set ospf ports p9", "there is no port p9"),
    ("set ospf dead-interval 1", "give at least 2s"),
    ("set ospf hello-interval 4", "not above hello-interval"),
    ("set ospf hello-interval 1.5s", "give whole seconds"),
    ("set ospf area north", "is no area ID"),
    ("set ospf stub true", "backbone cannot be a stub"),
    ("add ospf-port p2 dead-interval 9", "goes with hello-interval"),
    ("add ospf-key 1 algorithm simple secret 123456789", "takes 8"),
    ("del port p2", "there is no port p2"),
])
def test_a_setting_that_cannot_work_is_refused(command, remedy):
    report = simulate(lab(PAIR, p1='ospf = { ports = ["p2"]; };'), f"5s ctl p1 {command}",
                      status=1)
    assert remedy in str(report["script"][0]["error"])


@pytest.mark.parametrize("later", ["10.05s", "12s"])
def test_raising_the_intervals_on_both_ends_keeps_the_adjacency(later):
    report = simulate(lab(PAIR), f"""
        10s ctl p1 set ospf hello-interval 10 dead-interval 40
        {later} ctl p2 set ospf hello-interval 10 dead-interval 40
        end ctl p2 show ospf neighbors
        """, log=True, warnings=True)
    assert states(report, "p2") == {1: "full"} and not losses(report)


def test_a_learned_route_stands_in_for_the_subnet_of_a_port_that_is_down():
    links = PAIR + ', { name = "lan"; ends = ["p1", "p2", "p3"]; }'
    report = simulate(lab(links, TIMERS), """
        10s cut p1 lan
        20s walk p1 10.0.2.3
        20s ctl p1 show routes
        21s ctl p1 add port spare type tap device tap0 address 192.0.2.1/24
        21s walk p1 10.0.2.3
        30s mend p1 lan
        30.2s walk p1 10.0.2.3
        40s cut p1 lan
        50s cut p1 p2
        end ctl p1 show routes
        """)
    walks = [step["walk"] for step in report["script"] if "walk" in step]
    assert all(walk["outcome"] == "delivered" for walk in walks)
    assert [[hop["port"] for hop in walk["paths"][0]["hops"]] for walk in walks] == [
        ["p2", "lan"], ["p2", "lan"], ["lan"]]
    assert [(row["state"], row.get("via")) for at in (20, None)
            for row in report.show("p1", "routes", at) if row["prefix"] == "10.0.2.0/24"] == [
        ("up", "10.0.1.2"), ("down", None)]


@pytest.mark.parametrize("stuck", [["p3"], ["p3", "p4", "p5"]])
def test_neighbours_stuck_in_exchange_do_not_keep_flushed_lsas(stuck):
    small = dict.fromkeys(stuck, 'ports = ( { name = "p2"; mtu = 1400; } );')
    links = ", ".join([PAIR] + [f'["p2", "{name}"]' for name in stuck])
    restarts = "".join(f"{2 + 3 * i}s restart {name}\n" for i, name in enumerate(stuck))
    report = simulate(lab(links, **small), restarts + """
        20s ctl p2 show ospf database
        21s stop p1
        50s ctl p2 show ospf database
        """ + "".join(f"51s stop {name}\n" for name in stuck), warnings=True)
    assert router_lsa(report, "p2", "10.255.0.1", 20)
    assert not router_lsa(report, "p2", "10.255.0.1", 50)


def test_both_ends_report_a_network_type_mismatch_once_and_until_it_is_mended():
    report = simulate(lab(PAIR), """
        10 ctl p2 set ospf network broadcast
        40 ctl * show ospf neighbors
        41 ctl p2 set ospf network point-to-point
        end ctl * show ospf neighbors""", warnings=True)
    for router, its in ("p1", "broadcast"), ("p2", "point-to-point"):
        reason = report.show(router, "ospf neighbors", 40)[0]["reason"]
        assert reason.startswith(f"its network is {its},")
        [warning] = [row for row in report["warnings"] if row["node"] == router]
        assert reason in warning["message"]
        assert "reason" not in report.show(router, "ospf neighbors")[0]


def test_changing_the_network_type_at_both_ends_is_no_mismatch():
    simulate(lab(PAIR), "10 ctl * set ospf network broadcast\n"
             "40 ctl * set ospf network point-to-point")


@pytest.mark.parametrize("links, ospf", [(SQUARE, POINT_TO_POINT), (SEGMENT, TIMERS)])
def test_cleared_neighbors_come_back(links, ospf):
    report = simulate(lab(links, ospf), """
        20 ctl p1 show ospf neighbors
        21 ctl p1 clear ospf neighbors
        21 ctl p1 show ospf neighbors
        26 ctl p1 show ospf neighbors""")
    assert states(report, "p1", 21) == {}
    assert states(report, "p1", 26) == states(report, "p1", 20) != {}
