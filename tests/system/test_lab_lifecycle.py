"""Starting and removing labs, also when things go wrong."""
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from harness.lab import Lab
from harness.paths import ROOT, program
from harness.waiting import wait_until

HOSTS = 'hosts = ("h1", "h2"); links = (["h1", "h2"]);'
ROUTED = """hosts = ("h1", "h2");
links = (["h1", "p1"], ["p1", "p2"], ["p2", "h2"]);
routers = ("p1", { name = "p2";
  %s
});
"""


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as fresh:
        yield fresh


@pytest.mark.parametrize("words", [
    [], ["upp"], ["up"], ["down", "now"], ["cut", "p1"], ["exec", "h1"], ["map", "--png"],
    ["--frob"], ["--name", "../etc", "down"], ["--name", "", "down"]])
def test_wrong_usage(lab, words):
    assert lab.run(*words, status=2).stderr


def test_help_and_version(lab):
    assert "capture A B" in lab.run("--help").stdout
    assert lab.run("--version").stdout.startswith("lsr-lab 0.")


def test_commands_without_a_lab_say_how_to_start_one(lab):
    assert f"--name {lab.name} up FILE" in lab.run("exec", "h1", "true", status=1).stderr


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.lab")), ids=lambda path: path.name)
def test_the_examples_are_valid(lab, path):
    assert "10.255.0.1" in lab.run("check", path).stdout


@pytest.mark.parametrize("encode", [
    lambda text: b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode(),
    lambda text: text.encode("utf-16"),
    lambda text: (text + "# caf\xe9").encode("latin-1"),
], ids=["bom-crlf", "utf-16", "latin-1"])
def test_files_as_people_save_them(lab, encode):
    example = ROOT / "examples/ring.lab"
    lab.file.write_bytes(encode(example.read_text()))
    assert lab.run("check", lab.file).stdout == lab.run("check", example).stdout


@pytest.mark.parametrize("text, line, says", [
    (ROUTED % "ttl = pipe;", 4, "needs quotes"),
    (ROUTED % 'labels = ({ in = 16; via = "h1"; });', 4, "p2 has no link to 'h1'"),
    (ROUTED % "lables = ();", 4, "labels"),
    (ROUTED % "labels = ({ in = 16; },\n\n{ in = 4294967396; });", 6, "4294967396"),
    (ROUTED % 'labels = ({ in = 16;\nvia = "p1"; switchlet = "gold"; });', 4, "gold"),
    (ROUTED % "" + 'defaults = {\nttl = "tube"; };', 7, "tube"),
    ('routers = ("a", "b");\nlinks = ({ ends = ["a", "b"];\nbandwith = "1G"; });', 3, "bandwidth"),
])
def test_a_bad_file_names_its_line_and_creates_nothing(lab, text, line, says):
    complaint = lab.up(text, status=1).stderr
    assert complaint.startswith(f"{lab.file}:{line}: ") and says in complaint
    lab.assert_gone()


def test_a_missing_file_is_named(lab):
    assert f"{lab.file}: cannot open" in lab.run("up", lab.file, status=1).stderr


def test_a_failed_start_quotes_the_router_and_cleans_up(lab):
    port = 'ports = ({ name = "extra"; type = "af_packet"; device = "absent0"; });'
    complaint = lab.up(ROUTED % port, status=1).stderr
    assert complaint.startswith(f"{lab.file}:4: p2 did not start") and "absent0" in complaint
    lab.assert_gone()


def test_lsrd_is_found_on_path_when_not_beside(lab, tmp_path):
    lab.command[0] = shutil.copy(lab.command[0], tmp_path)
    lab.file.write_text(ROUTED % "")
    assert "cannot run lsrd" in lab.run("check", lab.file, status=1, env={"PATH": "/none"}).stderr
    lab.run("check", lab.file, env={"PATH": str(Path(program("lsrd")).parent)})


def test_labs_coexist_and_a_name_is_taken_once(lab, tmp_path):
    lab.up(HOSTS)
    assert f"--name {lab.name} down" in lab.up(HOSTS, status=1).stderr
    with lab.spawn("exec", "h1", "sleep", "60") as bystander:
        with Lab(tmp_path) as other:
            other.up(HOSTS)
            other.run("cut", "h1", "h2")
            assert lab.pings("h1", "h2")
        assert bystander.poll() is None
        lab.down()
        assert bystander.wait(10) == -signal.SIGTERM


def test_nothing_outside_the_lab_changes(lab):
    def machine():
        links = subprocess.check_output("ip -br address; ip route", shell=True, text=True)
        return links, os.uname(), Path("/etc/hosts").read_text()

    before = machine()
    lab.up(ROUTED % "")
    assert lab.pings("h1", "h2") and machine() == before


def test_jumbo_frames(lab):
    lab.up(ROUTED % "" + "link-defaults = { mtu = 9000; };")
    assert lab.pings("h1", "h2", "-s8972", "-Mdo")


def test_down_clears_a_killed_router_and_a_process_that_ignores_sigterm(lab):
    lab.up(ROUTED % "")
    for process in lab.processes("p2"):
        os.kill(process, signal.SIGKILL)
    assert "p2 does not answer" in lab.run("status", status=1).stderr
    lab.run("cut", "p1", "p2")
    with lab.spawn("exec", "h1", "sh", "-c", "trap '' TERM; echo ready; exec sleep 60") as stubborn:
        assert stubborn.stdout.readline() == "ready\n"
        lab.down()
        assert stubborn.wait(10) == -signal.SIGKILL


@pytest.fixture
def stuck_start(lab, tmp_path):
    """An `up` that has wired its lab and waits for routers that never answer."""
    lab.command[0] = shutil.copy(lab.command[0], tmp_path)
    silent = tmp_path / "lsrd"
    silent.write_text('#!/bin/sh\n[ "$3" = --check ] || exec tail -f "$2"\n')
    silent.chmod(0o755)
    lab.file.write_text(ROUTED % "")
    with lab.spawn("up", lab.file) as start:
        wait_until(lambda: any(log.stat().st_size for log in lab.folder.glob("*/p2/lsrd.log")),
                   "the routers to be started")
        yield start


def test_an_interrupted_start_cleans_up(lab, stuck_start):
    stuck_start.send_signal(signal.SIGINT)
    assert stuck_start.wait(30) == 1 and "interrupted" in stuck_start.stderr.read()
    lab.assert_gone()


def test_down_clears_a_start_that_was_killed(lab, stuck_start):
    stuck_start.kill()
    assert "never finished starting" in lab.run("status", status=1).stderr
    assert len(lab.processes()) == 2
    lab.down()
    lab.up(HOSTS)
    assert lab.pings("h1", "h2")


def test_a_router_starts_again_after_a_stop_or_a_kill(lab):
    lab.up('routers = ("p1"); hosts = ("h1", "h2"); links = (["h1", "p1"], ["p1", "h2"]);')
    lab.run("ctl", "p1", "set", "bfd", "multiplier", "7")
    lab.run("ctl", "p1", "write")
    for _ in range(2):
        lab.run("stop", "p1")
        assert not lab.processes("p1")
    for _ in range(2):
        lab.run("start", "p1")
    [process] = lab.processes("p1")
    os.kill(process, signal.SIGKILL)
    lab.run("start", "p1")
    assert lab.show("p1", "bfd")[0]["multiplier"] == 7
    wait_until(lambda: lab.pings("h1", "h2", wait=1), "the router to forward")
    assert "is a host" in lab.run("stop", "h1", status=1).stderr


def test_names_stand_for_addresses_under_ctl_and_ports_keep_theirs(lab):
    lab.up('routers = ("p1"); hosts = ("h1", "h2"); links = (["p1", "h1"], ["p1", "h1"],'
           ' ["p1", "h2"]);')
    lab.run("ctl", "p1", "add label in 100 via h1")
    lab.run("ctl", "p1", input="add label in 101 via h1.2\n"
            "add vlan port h1 vid 10 mac 02:00:00:00:00:cc to h2\n")
    assert [lab.show("p1", "labels", "in", label)[0]["via"] for label in ("100", "101")] == [
        "10.0.1.2", "10.0.2.2"]
    assert lab.show("p1", "routes", "prefix", "h2")[0]["prefix"] == "10.0.3.0/24"
    assert "h2" in lab.show("p1", "vlans")[0]["to"]
