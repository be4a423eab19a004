"""lsrctl with a command in its arguments."""
import json
import subprocess

import pytest

from harness.namespace import run
from harness.packets import Label, ipv4
from harness.paths import program
from harness.vty import Script, lsrctl
from harness.waiting import wait_until

CONFIG = """
switchlets = ( { name = "gold"; labels = "1000-1999"; bandwidth = "40M"; } );
labels = ( { in = 100; out = [300, 201]; via = "10.0.2.2"; }, { in = 2000; } );
"""


@pytest.fixture
def vty(rig):
    return Script(rig.router)


def test_help_and_version_need_no_router():
    assert lsrctl("--help").stdout.startswith("Usage: lsrctl")
    assert lsrctl("--version").stdout.startswith("lsrctl 0.")


@pytest.mark.parametrize("words, cause", [
    (["--jsno"], "'--jsno' is not an option"),
    (["show", "ports", "-s"], "-s needs a value"),
    (["-f", "file", "show"], "not both"),
])
def test_wrong_options_exit_with_2(words, cause):
    assert cause in lsrctl(*words, status=2).stderr


def test_a_socket_that_is_not_there_is_named_with_the_remedy(tmp_path):
    complaint = lsrctl("-s", "absent.sock", "show", "ports", status=1, cwd=tmp_path).stderr
    assert "absent.sock: No such file or directory; start lsrd" in complaint


def test_a_socket_that_may_not_be_used_is_named_with_the_remedy(rig, vty):
    rig.router.socket_path.chmod(0)
    done = run("setpriv", "--bounding-set", "-dac_override", program("lsrctl"), *vty.options,
               "show ports", check=False)
    rig.router.socket_path.chmod(0o660)
    assert done.returncode == 1
    assert "lsrd.sock: Permission denied; run as root, or as a member" in done.stderr


def test_a_change_is_applied_in_silence(rig, vty):
    assert vty("ADD Lab in 101 out 300, 201 VIA 10.0.2.2") == ""
    assert rig.api.row("labels", {"in": 101})["out"] == [300, 201]
    assert vty.json("del label in 101") == {"changed": 1}


def test_set_takes_a_bare_name_a_unit_and_no(rig, vty):
    vty("set switchlet gold bandwidth 30 Mbit/s")
    assert rig.api.row("switchlets", {"name": "gold"})["bandwidth"] == 30_000_000
    vty("set switchlet name gold no bandwidth")
    assert "bandwidth" not in rig.api.row("switchlets", {"name": "gold"})


@pytest.mark.parametrize("name", ["name", "bandwidth", "b", "no"])
def test_a_switchlet_may_be_named_like_a_key(rig, vty, name):
    vty(f"add switchlet {name} bandwidth 1M")
    assert [row["name"] for row in vty.json(f"show switchlets {name}")] == [name]
    vty(f"del switchlet {name}")
    assert rig.api.show("switchlets", {"name": name}) == []


@pytest.mark.parametrize("arguments, cause", [
    ("shwo labels", "did you mean 'show'?"),
    ("add label in 101 in 102", "'in' is given twice"),
    ("add label in 1048576", "1048576"),
    ("add label in -5", "-5"),
    ("add label in 100", "100"),
    ("show labels '|' include '('", "not a regular expression"),
    ("add label in 101 '|' count", "nothing to filter"),
    ("begin", "in the vty or in a file"),
])
def test_a_wrong_command_exits_with_1_and_changes_nothing(rig, vty, arguments, cause):
    before = rig.router.running_config()
    assert cause in vty.refusal(arguments)
    assert rig.router.running_config() == before


def test_a_table_is_aligned_and_has_only_the_columns_in_use(vty):
    first, second = vty.table("show labels")
    assert (first["IN"], first["OUT"], first["VIA"]) == ("100", "300,201", "10.0.2.2")
    assert (second["IN"], second["OUT"], second["VIA"]) == ("2000", "-", "-")
    assert "BANDWIDTH" not in first
    assert vty.table("show switchlets gold")[0]["BANDWIDTH"] == "40M"


def test_an_empty_table_says_so(vty):
    assert vty("show vlans") == "No vlans.\n"
    assert vty("show labels in 77") == "No labels match.\n"
    assert vty.json("show vlans") == []


def test_people_see_only_the_drops_that_happened(rig, vty):
    assert vty("show drops") == "No drops.\n"
    rig.west.send(ipv4(), Label(999))
    (reason,) = wait_until(rig.router.drops, "a drop")
    assert [(row["REASON"], row["PACKETS"]) for row in vty.table("show drops")] == [(reason, "1")]
    assert vty.json("show drops") == rig.api.show("drops")


def test_every_show_works_in_both_forms(rig, vty):
    shows = [command["method"].replace(".", " ") for command in rig.api.call("describe")["commands"]
             if command["method"].startswith("show.")
             and not any(key["required"] for key in command["keys"])]
    assert len(shows) >= 9
    for show in shows:
        assert vty(show).strip()
        assert isinstance(vty.json(show), list)


def test_the_running_configuration_is_text_or_rows(rig, vty):
    text = rig.api.call("show.running-config", {"format": "text"})["text"]
    assert vty("show running-config") == text
    assert vty.json("show running-config") == [rig.router.running_config()]


def test_filters_work_in_one_argument_or_many(vty):
    assert [row["IN"] for row in vty.table("'show labels | include ^100'")] == ["100"]
    assert [row["IN"] for row in vty.table("show labels '|' exclude 201")] == ["2000"]
    assert vty("show labels '| count'") == "2\n"
    assert [row["in"] for row in vty.json("'show labels | include 2000'")] == [2000]


def test_a_long_table_is_whole_across_pages(rig, vty):
    rig.api.do("add.label in 5000 count 7500")
    expected = [100, 2000, *range(5000, 12500)]
    assert [row["in"] for row in json.loads(vty("show labels -j"))] == expected
    assert [int(row["IN"]) for row in vty.table("show labels")] == expected


@pytest.mark.parametrize("form", [[], ["-j"]])
def test_a_long_table_needs_little_memory(rig, vty, form):
    rig.api.do("add.label in 5000 count 150000")
    done = run("prlimit", f"--data={16 << 20}", program("lsrctl", release=True), *vty.options,
               *form, "show labels | count")
    assert done.stdout == "150002\n"


def test_output_that_cannot_be_written_is_a_failure(vty):
    with open("/dev/full", "w") as full:
        done = subprocess.run([program("lsrctl"), *vty.options, "show labels"], stdout=full,
                              stderr=subprocess.PIPE, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (
        1, "cannot write the output: No space left on device\n")


def test_help_lists_only_the_first_of_many_live_values(rig, vty):
    rig.api.do("add.label in 5000 count 10000")
    lines = vty("del label ?").splitlines()
    assert "  5000" in lines and "  ..." in lines and len(lines) < 50


def test_help_lists_commands_and_keys(vty):
    assert "  reload  " in vty("help")
    assert "  via  " in vty("help add label")
    assert vty("add label ?") == vty("help add label")


def trace_one_packet(rig, vty, *form):
    command = [program("lsrctl"), *vty.options, *form, "trace label 100 count 1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as trace:
        wait_until(lambda: rig.west.send(ipv4(), Label(100)) or trace.poll() is not None,
                   "the trace to end")
        assert trace.returncode == 0
        return trace.stdout.read().splitlines()


def test_a_trace_prints_each_step_and_ends(rig, vty):
    heading, first_step, *_, end = trace_one_packet(rig, vty)
    assert heading == "Packet of 118 bytes from west, worker 0"
    assert first_step.startswith("  1. ")
    assert end == "Traced 1 packet."


def test_a_trace_in_json_is_an_object_a_line(rig, vty):
    events = [json.loads(line) for line in trace_one_packet(rig, vty, "-j")]
    assert [event["event"] for event in events] == ["trace", "trace-end"]
