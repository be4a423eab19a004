"""lsr-sim's scripts, walks and report, on static routes."""
import pytest

from harness.sim import run_sim, simulate

RING = """
routers = ( "p1", "p2", "p3", "p4" );
hosts = ( "h1", { name = "h2"; aliases = ["www"]; } );
links = ( ["p1", "p2"], ["p2", "p3"], ["p3", "p4"], ["p4", "p1"], ["h1", "p1"], ["h2", "p3"] );
"""
LSP = """
0 ctl p1 set route 10.0.6.0/24 out 100,7000 via 10.0.4.1
0 ctl p4 add label in 100 out 101 via 10.0.3.1
0 ctl p3 add label in 101
0 ctl p3 add label in 7000
"""


def verdict(walk):
    return walk["outcome"], walk["at"], walk.get("reason")


def test_every_pair_is_walked():
    assert simulate(RING)["check"] == {
        "pairs": 30, "delivered": 30, "unreachable": 0, "black-holes": 0, "loops": 0,
        "problems": []}


def test_a_walk_shows_each_hop_with_its_labels():
    report = simulate(RING, LSP + "1 walk h1 www\n1 walk p4 10.0.6.2 labels 100,7000")
    assert [tuple(hop.values()) for hop in report.walk("h1 www")["paths"][0]["hops"]] == [
        ("h1", "p1", []), ("p1", "p4", [100, 7000]), ("p4", "p3", [101, 7000]), ("p3", "h2", [])]
    assert report.paths("p4 10.0.6.2 labels 100,7000") == [["p4", "p3", "h2"]]


@pytest.mark.parametrize("fault, expected", [
    ("ctl p3 del label in 7000", ("black-hole", "p3", "unknown-label")),
    ("ctl p3 set label in 7000 out 50 via 10.0.6.2", ("black-hole", "h2", "unknown-ethertype")),
    ("ctl p4 set label in 100 via 10.0.3.9", ("black-hole", "p4", "no-neighbor")),
    ("ctl p1 del route 10.0.6.0/24", ("black-hole", "p1", "no-route")),
    ("ctl p3 set port p4 label-space port", ("black-hole", "p3", "unknown-label")),
    ("cut p3 p4", ("black-hole", "p4", "port-down")),
    ("silence p3 p4", ("black-hole", "p4", "link-cut")),
    ("ctl p4 set port p3 shutdown true", ("black-hole", "p4", "port-down")),
    ("ctl p3 set port p4 shutdown true", ("black-hole", "p3", "port-down")),
    ("kill p4", ("black-hole", "p4", "stopped")),
    ("ctl p3 set label in 101 out 100 via 10.0.3.2", ("loop", "p3", None)),
    ("ctl p3 set label in 101 out 100,5000 via 10.0.3.2", ("black-hole", "p3", "bad-label-stack")),
])
def test_the_final_check_finds_and_fails_on(fault, expected):
    report = simulate(RING, f"{LSP}1 {fault}\nend walk h1 h2", status=1)
    assert verdict(report.walk("h1 h2")) == expected
    assert verdict(report.walk("h1 h2")["paths"][0]) == expected
    assert ("h1", "h2", expected[0]) in [
        (problem["from"], problem["to"], problem["outcome"])
        for problem in report["check"]["problems"]]
    assert "the final check found" in report.stderr


def test_a_fault_that_is_mended_shows_only_in_its_time():
    report = simulate(RING, "1 cut p1 p2\n2 walk\n2 ctl p2 show ports name p1\n3 mend p2 p1")
    assert report.entries("walk")[0]["check"]["black-holes"] == 13
    assert report.show("p2", "ports name p1")[0]["state"] == "down"


def test_what_has_no_way_is_no_black_hole():
    assert simulate(RING, "1 silence h1 p1")["check"]["unreachable"] == 10
    check = simulate(RING + 'routing = "none";')["check"]
    assert (check["delivered"], check["unreachable"]) == (4, 26)


def test_filters_steer_by_source():
    script = """
        0 ctl p1 add switchlet gold labels 1000-1999 ports h1,p4
        0 ctl p1 add classifier mine switchlet gold source 10.0.5.0/24 prefix 10.0.6.0/24
        1 walk h1 h2
        2 ctl p1 add filter tcp switchlet gold priority 1 protocol tcp via 10.0.4.9
        2 ctl p1 add filter udp switchlet gold priority 2 pcap "udp port 33434" via 10.0.4.1
        3 walk h1 h2
        3 walk p1 h2"""
    report = simulate(RING, script)
    assert verdict(report.walk("h1 h2", at=1)) == ("black-hole", "p1", "no-filter")
    assert report.paths("h1 h2", at=3) == [["h1", "p1", "p4", "p3", "h2"]]
    assert report.paths("p1 h2") == [["p1", "p2", "p3", "h2"]]


def test_a_segment_is_cut_one_end_at_a_time():
    lab = """routers = ( "a", "b", "c" ); hosts = ( "h" ); links = ( ["h", "a", "b", "c"] );"""
    report = simulate(lab, "1 walk h c\n2 cut b lan1\nend ctl * show ports")
    assert report.paths("h c") == [["h", "a", "c"]]
    assert [report.show(name, "ports")[0]["state"] for name in "abc"] == ["up", "down", "up"]
    assert report["check"]["unreachable"] == 6


def test_a_restart_keeps_only_what_was_written():
    report = simulate(RING, """
        1 ctl p1 add label in 100
        2 ctl p1 write
        3 ctl p1 add label in 200
        4 restart p1
        end ctl p1 show labels""")
    assert [row["in"] for row in report.show("p1", "labels")] == [100]


def test_transactions_paging_and_events_work_as_on_a_socket():
    report = simulate(RING, """
        0 ctl p1 subscribe
        1 ctl p1 begin
        1 ctl p1 add label in 100 count 2500
        2 ctl p1 show labels
        3 ctl p1 commit
        4 ctl p1 show labels
        5 ctl p2 trace timeout 2s""")
    assert report.show("p1", "labels", at=2) == []
    assert [row["in"] for row in report.show("p1", "labels", at=4)] == list(range(100, 2600))
    assert [(event["time"], event["added"])
            for event in report.entries("ctl p1 subscribe")[0]["events"]] == [(3, 2500)]
    assert report.entries("ctl p2 trace timeout 2s")[0]["events"] == [
        {"event": "trace-end", "packets": 0, "time": 7}]


def test_a_refused_command_fails_the_run_at_its_line():
    report = simulate(RING, "\n1 ctl p1 del label in 100\n2 ctl p1 show labels", status=1)
    assert report.stderr.startswith("-:2: p1: ")
    assert ["error" in entry for entry in report["script"]] == [True, False]


def test_random_faults_follow_the_seed_and_are_mended_in_time():
    lab = RING + 'sim = { cuts = 20; restarts = 20; faults-until = "30s"; seed = 5; };'
    faults = simulate(lab)["faults"]
    assert {fault["step"].split()[0] for fault in faults} == {
        "cut", "silence", "mend", "stop", "kill", "start"}
    assert len(faults) == 80 and max(fault["time"] for fault in faults) == 30
    assert faults == simulate(lab, seed=5)["faults"] != simulate(lab, seed=6)["faults"]


def test_the_text_report_has_the_vtys_tables(tmp_path):
    (tmp_path / "ring.lab").write_text(RING + """
        sim = { script = ( "end ctl p2 sh routes | include 255.0.4", "2s walk h1 h2" ); };""")
    (tmp_path / "steps").write_text(LSP + "3 ctl p3 show running-config | include 7000\n")
    text = run_sim("ring.lab", "-f", "steps", "--duration=1min", cwd=tmp_path).stdout
    assert "h1 -> p1 -[100,7000]-> p4 -[101,7000]-> p3 -> delivered at h2\n" in text
    assert "in = 7000;" in text and "for 60.000 s" in text and "Of 30 pairs: 30 delivered" in text
    table = text.split("255.0.4\n")[1].split("\n\n")[0].splitlines()
    assert [line.split()[:2] for line in table] == [
        ["PREFIX", "VIA"], ["10.255.0.4/32", "10.0.1.1"]]


@pytest.mark.parametrize("step, says", [
    ("cut p1 p2", "starts with its time"),
    ("5s", "nothing follows"),
    ("100s walk", "longer duration"),
    ("1 cutt p1 p2", "did you mean 'cut'"),
    ("1 cut p1", "write TIME cut A B"),
    ("1 cut p1 p3", "p1 has no link to 'p3'"),
    ("1 kill h1", "h1 is a host"),
    ("1 ctl p9 show ports", "no router or host is named 'p9'"),
    ("1 ctl p1 show prots", "ports"),
    ("1 ctl p1 exit", "remove this step"),
    ("1 ctl p1 show ports | include (", "("),
    ("1 walk h1", "FROM TO"),
    ("1 walk p1 p2 labels 16,2000000", "labels: "),
    ("1 walk p1 p2 labels 16" + ",16" * 32, "at most 32 labels"),
])
def test_a_wrong_step_names_its_line_before_anything_runs(tmp_path, step, says):
    (tmp_path / "ring.lab").write_text(RING)
    done = run_sim("ring.lab", "-f", "-", "--duration=60", input=f"# first\n{step}\n",
                   cwd=tmp_path, status=1)
    assert done.stderr.startswith("-:2: ") and says in done.stderr and not done.stdout


@pytest.mark.parametrize("line, says", [
    ("sim = { los = 1; };", "did you mean 'loss'"),
    ("sim = { loss = 5; };", "0% to 100%"),
    ('sim = { script = "1 walk"; };', "list of steps"),
    ('sim = { script = ( "1 jump" ); };', "unknown step"),
    ("defaults = { labels = ( { in = 3; } ); };", "p1: "),
])
def test_a_wrong_lab_file_names_its_line(tmp_path, line, says):
    (tmp_path / "ring.lab").write_text(RING + line)
    error = run_sim("ring.lab", cwd=tmp_path, status=1).stderr
    assert error.startswith("ring.lab:5: ") and says in error


def test_usage_and_files_that_cannot_be_used(tmp_path):
    (tmp_path / "ring.lab").write_text(RING)
    assert "--faults-until TIME" in run_sim("--help").stdout
    assert run_sim("--version").stdout.startswith("lsr-sim 0.")
    for words in [], ["a", "b"], ["a", "--frob"], ["a", "--seed=x"], ["a", "--delay=-1"]:
        assert "lsr-sim --help" in run_sim(*words, status=2).stderr
    for words in ["gone"], ["ring.lab", "-f", "gone"], ["ring.lab", "-w", "gone/x"]:
        assert "gone" in run_sim(*words, cwd=tmp_path, status=1).stderr
    assert "No space" in run_sim("ring.lab", "-w", "/dev/full", cwd=tmp_path, status=1).stderr


SIGNALLED = """
defaults = { ospf = { network = "point-to-point"; hello-interval = 1; }; rsvp = {}; };
link-defaults = { bandwidth = "1G"; };
routers = ( "p1", "p2", "p3" );
hosts = ( "h1" );
links = ( ["p1", "p2"], ["p2", "p3"], ["p3", "h1"] );
"""


def test_the_report_counts_lsps_and_says_why_the_first_are_down(tmp_path):
    script = "20 ctl p1 add lsp small to 10.255.0.3\n" + "".join(
        f"20 ctl p1 add lsp big{number:02} to 10.255.0.3 bandwidth 2G\n" for number in range(12))
    lsps = simulate(SIGNALLED, script, warnings=True)["lsps"]
    assert (lsps["up"], lsps["down"], len(lsps["problems"])) == (1, 12, 10)
    file = tmp_path / "test.lab"
    file.write_text(SIGNALLED)
    text = run_sim(file, "-f", "-", input=script).stdout
    assert f"LSPs: 1 up, 12 down.\n  big00 at p1: {lsps['problems'][0]['reason']}\n" in text


def test_groups_whose_defaults_are_in_force_show_them():
    report = simulate(RING, "1 ctl p2 set bfd multiplier 3\n" + "".join(
        f"end ctl * show {group}\n" for group in ("bfd", "te", "ospf", "rsvp")))
    assert report.show("p1", "bfd") == [{"interval": 0.3, "multiplier": 5}]
    assert report.show("p2", "bfd") == [{"interval": 0.3, "multiplier": 3}]
    assert report.show("p1", "te")[0]["flood-threshold"] == 10
    assert report.show("p1", "ospf") == report.show("p1", "rsvp") == []


def test_names_stand_for_addresses_in_commands():
    report = simulate(SIGNALLED, """
        20 ctl p1 add lsp named to p3 path p2,10.255.0.3
        20 ctl p1 add route prefix h1 via p2
        20 ctl p1 show path to p3
        end ctl p1 show lsps
        end ctl p1 show routes prefix h1""")
    [lsp] = report.show("p1", "lsps")
    assert (lsp["to"], lsp["path"]) == ("10.255.0.3", ["10.255.0.2", "10.255.0.3"])
    [route] = report.show("p1", "routes prefix h1")
    assert (route["prefix"], route["via"]) == ("10.0.3.0/24", "10.0.1.2")


@pytest.mark.parametrize("words, name", [("add lsp x to p9", "p9"),
                                         ("add label in 100 via p3", "p3")])
def test_a_name_that_stands_for_nothing_there_is_refused(words, name):
    assert f"'{name}'" in simulate(SIGNALLED, f"1 ctl p1 {words}", status=1).stderr
