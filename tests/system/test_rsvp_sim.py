"""RSVP-TE between real control planes in virtual time. Each test is named for its rule."""
import hmac
import subprocess

import pytest

from harness.sim import simulate

TIMERS = 'ospf = { network = "point-to-point"; hello-interval = 1; dead-interval = 4; };'
LINE = '["p1", "p2"], ["p2", "p3"], ["p3", "p4"]'
DIAMOND = LINE + ', ["p2", "p5"], ["p5", "p3"]'
UNNUMBERED = LINE.replace("[", '{ subnet = "none"; unnumbered = true; ends = [').replace("]", "];}")
SEGMENT = '["p1", "p2"], ["p2", "p3", "p5"], ["p3", "p4"]'
KEY = 'rsvp-keys = ( { id = 1; secret = "sesame"; } );'
ADD = "20 ctl p1 add lsp a to 10.255.0.4 bandwidth 10M prefixes 10.255.0.4/32"
SESSIONS = "ctl * show rsvp sessions"


def lab(links=LINE, rsvp="", defaults=TIMERS, **own):
    """Routers p1 to p4, or p5 if a link has it; `own` gives keys to single ones."""
    names = [f"p{number}" for number in range(1, 6) if f'"p{number}"' in links]
    routers = ", ".join(f'{{ name = "{name}"; {own.get(name, "")} }}' for name in names)
    return f"""version = 1; defaults = {{ rsvp = {{ {rsvp} }}; {defaults} }};
        link-defaults = {{ bandwidth = "100M"; }};
        routers = ( {routers} ); links = ( {links} );\n"""


def run(text, *steps, **options):
    return simulate(text, "\n".join(steps), **options)


def session(report, router, at=None):
    [row] = report.show(router, "rsvp sessions", at)
    return row


def labelled_hops(report, at=None):
    """The routers that send the packet from p1 to p4 on, each with whether it has a label."""
    [path] = report.walk("p1 p4", at)["paths"]
    assert path["outcome"] == "delivered"
    return [(hop["node"], bool(hop.get("labels"))) for hop in path["hops"]]


THROUGH_THE_LSP = [("p1", True), ("p2", True), ("p3", False)]


def fields(capture, where, *names):
    words = [word for name in names for word in ("-e", name)]
    done = subprocess.run(["tshark", "-r", capture, "-Y", where, "-T", "fields", *words],
                          capture_output=True, text=True, check=True)
    return [line.split("\t") for line in done.stdout.splitlines()]


def test_an_lsp_is_up_after_one_round_trip_and_its_labels_are_recorded():
    report = run(lab(), ADD, f"20.0065 {SESSIONS}", "21 walk p1 p4")
    rows = [session(report, f"p{number}") for number in range(1, 5)]
    assert [(row["role"], row["state"]) for row in rows] == [
        ("ingress", "up"), ("transit", "up"), ("transit", "up"), ("egress", "up")]
    assert rows[0]["route"] == ["10.0.1.2", "10.0.2.2", "10.0.3.2"]
    assert rows[0]["labels"] == [row["in"] for row in rows[1:]] == [row["out"] for row in rows[:3]]
    assert labelled_hops(report) == THROUGH_THE_LSP


@pytest.mark.parametrize("label", ["explicit-null", "allocated"])
def test_without_implicit_null_the_egress_pops(label):
    report = run(lab(rsvp=f'egress-label = "{label}";'), ADD, "21 walk p1 p4")
    assert labelled_hops(report) == [("p1", True), ("p2", True), ("p3", True)]


def test_the_path_mtu_is_that_of_the_narrowest_link():
    links = '["p1", "p2"], { ends = ["p2", "p3"]; mtu = 1300; mpls-mtu = 1320; }, ["p3", "p4"]'
    assert session(run(lab(links), ADD, f"21 {SESSIONS}"), "p1")["mtu"] == 1320


@pytest.mark.parametrize("route", ["", "path 10.255.0.2,10.255.0.3",
                                   "path 10.255.0.3 loose 10.255.0.3"])
@pytest.mark.parametrize("links", [UNNUMBERED, SEGMENT], ids=["unnumbered", "segment"])
def test_routes_cross_unnumbered_links_and_segments(links, route):
    text = lab(links, defaults="ospf = { hello-interval = 1; dead-interval = 4; };")
    assert labelled_hops(run(text, f"{ADD} {route}", "21 walk p1 p4")) == THROUGH_THE_LSP


def test_a_loose_hop_is_expanded_around_a_full_link():
    report = run(lab(DIAMOND), "15 ctl p2 add lsp full to 10.255.0.3 bandwidth 95M",
                 f"{ADD} path 10.0.1.2,10.255.0.4 loose 10.255.0.4", "21 walk p1 p4")
    assert report.paths("p1 p4") == [["p1", "p2", "p5", "p3", "p4"]]


def test_expanding_a_loose_hop_counts_on_what_the_session_holds():
    report = run(lab(DIAMOND), "15 ctl p2 add lsp full to 10.255.0.3 bandwidth 95M",
                 ADD.replace("10M", "70M") + " path 10.0.1.2,10.255.0.4 loose 10.255.0.4",
                 "60 ctl p1 set lsp a bandwidth 60M", f"61 {SESSIONS}")
    assert (session(report, "p5")["state"], session(report, "p5")["bandwidth"]) == ("up", 60e6)


def test_a_refusal_names_the_router_and_leaves_nothing_reserved():
    report = run(lab(), "15 ctl p3 add lsp full to 10.255.0.4 bandwidth 95M",
                 f"{ADD} path 10.0.1.2,10.0.2.2,10.0.3.2", "21 ctl p1 show lsps",
                 "21 ctl * show labels", "21 ctl p1 show te links from 10.255.0.2")
    [lsp] = report.show("p1", "lsps")
    assert lsp["state"] == "down" and "10.255.0.3" in lsp["reason"] and "bandwidth" in lsp["reason"]
    assert not report.show("p2", "labels") and not report.show("p3", "labels")
    assert {row["reserved"] for row in report.show("p1", "te links from 10.255.0.2")} == {0}


def test_a_stronger_lsp_preempts_at_a_transit_router():
    report = run(lab(), ADD, "30 ctl p2 add lsp strong to 10.255.0.4 bandwidth 95M"
                 " setup-priority 1 holding-priority 1", f"31 {SESSIONS}")
    assert [(row["name"], row["state"]) for row in report.show("p3", "rsvp sessions")] == [
        ("strong", "up")]


def test_a_resize_shares_the_bandwidth_that_it_has():
    report = run(lab(), ADD.replace("10M", "60M"), "30 ctl p1 set lsp a bandwidth 90M",
                 f"400 {SESSIONS}")
    assert {(session(report, name)["state"], session(report, name)["bandwidth"])
            for name in ("p1", "p2", "p3", "p4")} == {("up", 90_000_000)}


def test_an_lsp_is_in_its_switchlet_at_every_hop():
    gold = 'switchlets = ( { name = "gold"; labels = "1000-1999"; bandwidth = "40M";' \
           ' ports = [%s]; } );'
    text = lab(p1=gold % '"p2"', p2=gold % '"p1", "p3"', p3=gold % '"p2", "p4"', p4=gold % '"p3"')
    report = run(text, "20 ctl p1 add lsp a to 10.255.0.4 bandwidth 10M switchlet gold",
                 f"21 {SESSIONS}")
    for name in ("p2", "p3"):
        assert session(report, name)["switchlet"] == "gold"
        assert 1000 <= session(report, name)["in"] <= 1999


@pytest.mark.parametrize("reduction", ["true", "false"])
def test_soft_state_holds_for_an_hour_with_or_without_refresh_reduction(reduction):
    text = lab(defaults="", p3=f"rsvp = {{ refresh-reduction = {reduction}; }};")
    report = run(text, f"{ADD} path 10.0.1.2,10.0.2.2,10.0.3.2", f"25 {SESSIONS}",
                 f"3600 {SESSIONS}", "3600 ctl p2 show rsvp neighbors", loss="1%")
    assert session(report, "p2", 3600) == session(report, "p2", 25)
    assert [row["refresh-reduction"] for row in report.show("p2", "rsvp neighbors")] == [
        True, reduction == "true"]


@pytest.mark.parametrize("hello, gone_by", [(1, 34), (0, 188)])
def test_state_goes_when_its_ingress_dies(hello, gone_by):
    report = run(lab(rsvp=f"hello-interval = {hello};"), ADD, "30 kill p1", f"32 {SESSIONS}",
                 f"{gone_by} {SESSIONS}")
    for name in ("p2", "p3", "p4"):
        assert session(report, name, 32)["state"] == "up"
        assert not report.show(name, "rsvp sessions", gone_by)


def test_a_router_that_stops_cleanly_takes_its_lsps_with_it():
    report = run(lab(), ADD, "30 stop p2", f"30.01 {SESSIONS}", "31 start p2")
    assert not report.show("p4", "rsvp sessions")
    assert "up" not in [row["state"] for row in report.show("p1", "rsvp sessions")]


@pytest.mark.parametrize("keys", ["", KEY])
@pytest.mark.parametrize("router", ["p1", "p2", "p4"])
def test_a_killed_router_gets_its_lsps_back_unaided(router, keys):
    report = run(lab(defaults=TIMERS + keys), ADD, "21 ctl p1 write", f"30 kill {router}",
                 f"31 start {router}", f"50 {SESSIONS}", "50 walk p1 p4")
    assert [session(report, f"p{number}")["state"] for number in range(1, 5)] == ["up"] * 4
    assert labelled_hops(report) == THROUGH_THE_LSP


def test_keys_roll_over_without_a_loss():
    report = run(lab(defaults=TIMERS + KEY), ADD, f"20.1 {SESSIONS}",
                 "30 ctl * add rsvp-key 2 secret newer algorithm hmac-md5 send false",
                 "40 ctl * set rsvp-key 2 send true", "50 ctl * del rsvp-key 1", f"300 {SESSIONS}")
    assert session(report, "p2", 20.1)["state"] == "up"
    assert session(report, "p2", 300) == session(report, "p2", 20.1)


def test_a_neighbour_with_another_secret_is_shut_out():
    text = lab(p1=KEY, p2=KEY.replace("sesame", "barley"))
    report = run(text, ADD, f"25 {SESSIONS}", "25 ctl p2 show drops", warnings=True)
    assert not report.show("p2", "rsvp sessions")
    assert "rsvp-bad-digest" in [row["reason"] for row in report.show("p2", "drops")]


def test_a_burst_gets_through_a_lossy_link_well_before_any_refresh():
    report = run(lab(), "20 ctl p1 add lsp a1 to 10.255.0.4 path 10.0.1.2,10.0.2.2 count 1000",
                 "34 ctl p1 show rsvp sessions state up", loss="3%", faults_until="34s")
    assert len(report.show("p1", "rsvp sessions state up")) == 1000


@pytest.mark.parametrize("seed", range(1, 13))
def test_after_faults_all_lsps_are_up_and_after_teardown_nothing_is_left(seed):
    ends = [(1, 4), (4, 1), (5, 1), (2, 4), (3, 1)]
    own = {f"p{head}": f'lsps = ( {{ name = "a"; to = "p{tail}"; bandwidth = "20M";'
                       f' prefixes = ["p{tail}"]; }} );' for head, tail in ends}
    text = lab(DIAMOND, f"refresh-reduction = {str(seed % 4 != 0).lower()};",
               TIMERS + (KEY if seed % 3 == 0 else ""), **own)
    report = run(text, "400 ctl * show lsps", f"400 {SESSIONS}", "400 walk",
                 "401 ctl * del lsp a", f"402 {SESSIONS}", "402 ctl * show labels",
                 "450 ctl p1 show te links", seed=seed, loss="10%", duplicate="5%", jitter="20ms",
                 cuts=5, restarts=4, faults_until="120s", warnings=seed % 3 == 0)
    assert report.entries("walk")[0]["check"]["delivered"] == 20
    for name in own:
        assert [row["state"] for row in report.show(name, "lsps")] == ["up"]
        assert {row["state"] for row in report.show(name, "rsvp sessions", 400)} == {"up"}
        assert not report.show(name, "rsvp sessions", 402) and not report.show(name, "labels")
    assert {row["reserved"] for row in report.show("p1", "te links")} == {0}


def test_tshark_decodes_every_message_without_complaint(tmp_path):
    capture = tmp_path / "run.pcap"
    links = '["p1", "p2"], { ends = ["p2", "p3"]; subnet = "none"; unnumbered = true; },' \
            ' ["p3", "p4"]'
    gold = 'switchlets = ( { name = "gold"; labels = "1000-1999"; bandwidth = "1M";' \
           ' ports = ["p2"]; } );'
    run(lab(links, p1=gold), ADD, "25 ctl p1 add lsp many1 to 10.255.0.4 count 20",
        "26 ctl p1 add lsp private to 10.255.0.4 switchlet gold",
        "30 ctl p1 set lsp a bandwidth 20M", "80 ctl * add rsvp-key 1 secret sesame",
        "90 ctl p2 add lsp strong to 10.255.0.4 bandwidth 95M setup-priority 1 holding-priority 1",
        duration="100s", pcap=capture)
    rows = fields(capture, "rsvp", "rsvp.msg", "_ws.expert.message", "_ws.malformed")
    assert {int(number) for row in rows for number in row[0].split(",")} == {
        1, 2, 3, 4, 5, 6, 12, 13, 15, 20, 25, 26}
    # Hellos have a TTL of 1 on purpose, and tshark 4.0 does not know RFC 2747's handshake.
    assert {(row[0], row[1] + row[2]) for row in rows if row[1] + row[2]} <= {
        ("20", '"Time To Live" only 1'), ("25", "Unknown session type"),
        ("26", "Unknown session type")}


def test_a_digest_is_the_hmac_of_the_message_with_zeros_for_it_and_the_checksum(tmp_path):
    capture = tmp_path / "run.pcap"
    run(lab(defaults=TIMERS + KEY), ADD, duration="21s", pcap=capture)
    done = subprocess.run(["tshark", "-r", capture, "--disable-protocol", "rsvp", "-Y",
                           "ip.proto == 46", "-T", "fields", "-e", "data.data"],
                          capture_output=True, text=True, check=True)
    signed = [message for message in map(bytes.fromhex, done.stdout.split())
              if message[1] not in (12, 25)]
    assert {1, 2, 20, 26} <= {message[1] for message in signed}
    for message in signed:
        blank = message[:2] + bytes(2) + message[4:28] + bytes(32) + message[60:]
        assert message[28:60] == hmac.digest(b"sesame", blank, "sha256")
