"""The file and the running configuration, each made from the other."""
import signal
import stat
from pathlib import Path

import pytest

from harness.packets import ipv4
from harness.rig import SWAP, Rig
from harness.waiting import wait_for_value

CONFIG = SWAP
OTHER_SWAP = SWAP.replace("200", "201")
EVERY_KEY = [
    "set.router hostname p1 ttl pipe",
    "add.port name north type memif device north.sock id 3 role client address 10.0.3.1/24"
    " mac 02:00:00:00:03:01 mtu 1400 mpls-mtu 1432 bandwidth 10000000001 label-space port",
    "add.switchlet name gold labels 1000-1999 ports west,east bandwidth 2.5G burst 64k",
    "add.label in 1000 out 300,201 via 10.0.2.2 switchlet gold bandwidth 25M burst 3000",
    "add.label in 100 port north ttl uniform",
    "add.label in 5000 out 0 via 10.0.2.2",
    "add.label in 6000 out 16,7000 via 10.0.2.2 count 3000",
    "del.label in 6500",
    "add.route prefix 100.64.0.0/24 out 400 via 10.0.3.2 count 3",
    "add.route prefix 0.0.0.0/0 via 10.0.1.2",
    "add.vlan port west vid 10 inner-vid 7 mac 02:00:00:00:00:cc to east pop 1 swap 20 push 30"
    " tpid 802.1ad",
    "add.vlan port east to west",
]


def tables(router):
    return {kinds: router.api.show(kinds) for kinds in ["labels", "routes", "vlans", "switchlets"]}


def test_reloading_an_unchanged_file_changes_nothing(rig):
    interface = rig.router.namespace.link("west")["ifindex"]
    rig.expect_swap()
    assert rig.api.call("reload") == {"changed": 0}
    assert rig.api.row("labels")["packets"] == 1
    assert rig.router.namespace.link("west")["ifindex"] == interface


def test_reload_applies_the_file_and_drops_what_it_lacks(rig):
    rig.api.do("add.label in 500")
    rig.router.config_path.write_text(rig.text(OTHER_SWAP))
    assert rig.api.call("reload") == {"changed": 2}
    rig.expect_swap(100, 201)
    rig.west.send(ipv4(), 500)
    rig.expect_dropped("unknown-label")


def test_sighup_reloads(rig):
    rig.router.config_path.write_text(rig.text(OTHER_SWAP))
    rig.router.process.send_signal(signal.SIGHUP)
    wait_for_value(lambda: rig.api.row("labels")["out"], [201])
    rig.expect_swap(100, 201)


@pytest.mark.parametrize("last_line", [
    "routes = ( { ) ;", "ruotes = ();",
    'routes = ( { prefix = "0.0.0.0/0"; via = "10.0.9.2"; } );'])
def test_a_wrong_file_is_refused_with_its_line_and_changes_nothing(rig, last_line):
    before = rig.router.state()
    text = rig.text(f"{OTHER_SWAP}\n{last_line}")
    rig.router.config_path.write_text(text)
    place = f"{rig.router.config_path}:{len(text.splitlines())}:"
    assert rig.api.refusal("reload").message.startswith(place)
    rig.router.process.send_signal(signal.SIGHUP)
    rig.router.expect_log(place)
    assert rig.router.state() == before
    rig.expect_swap()


def test_a_missing_file_is_refused_and_changes_nothing(rig):
    rig.router.config_path.unlink()
    assert str(rig.router.config_path) in rig.api.refusal("reload").message
    rig.expect_swap()


def test_running_config_as_text_reads_back_as_no_change(rig):
    for command in EVERY_KEY:
        rig.api.do(command)
    rig.router.config_path.write_text(rig.api.do("show.running-config format text")["text"])
    assert rig.api.call("reload") == {"changed": 0}


def test_running_config_holds_nothing_learnt(rig):
    before = rig.router.running_config()
    rig.router.namespace.ip("neighbor add 10.0.2.9 lladdr 02:00:00:00:02:09 dev east nud reachable")
    wait_for_value(lambda: len(rig.api.show("neighbors")), 3)
    rig.expect_swap()
    assert rig.router.running_config() == before


def test_running_config_does_not_depend_on_how_entries_were_added(rig):
    rig.api.do("add.label in 500 out 600 via 10.0.2.2 count 3")
    at_once = rig.router.running_config()
    rig.api.call("reload")
    for step in [2, 0, 1]:
        rig.api.do(f"add.label in {500 + step} out {600 + step} via 10.0.2.2")
    assert rig.router.running_config() == at_once


def test_write_keeps_the_files_mode(rig):
    rig.router.config_path.chmod(0o640)
    assert Path(rig.api.call("write")["path"]) == rig.router.config_path
    assert stat.S_IMODE(rig.router.config_path.stat().st_mode) == 0o640


def test_a_restart_from_the_written_file_gives_the_same_router(network):
    router = Rig(network, "dataplane = { workers = 2; };" + SWAP).start().router
    for command in EVERY_KEY:
        router.api.do(command)
    before = router.running_config(), tables(router)
    router.api.call("write")
    router.stop()
    router.start()
    assert (router.running_config(), tables(router)) == before
    assert len(router.api.show("workers")) == 2
