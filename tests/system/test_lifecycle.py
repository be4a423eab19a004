"""Starting, stopping, and starting again after a crash."""
import os
import re
import signal
from pathlib import Path

import pytest

from harness.namespace import run
from harness.rig import KERNEL_PORT_TYPES, SWAP, Rig

CONFIG = SWAP + 'routes = ( { prefix = "203.0.113.0/24"; out = [400]; via = "10.0.2.2"; } );'
PASS_ALL = '__attribute__((section("xdp"))) int pass_all(void *frame) { return 2; }'
CPUS = sorted(os.sched_getaffinity(0))


def device_settings(rig):
    """Linux's state, with the offloads and sysctls of the devices that lsrd borrows."""
    linux = rig.router.namespace
    devices = [side.device for side in rig.sides if rig.type != "tap"]
    return (linux.state(), [linux.run("ethtool", "-k", device).stdout for device in devices],
            linux.run("grep", "-rs", "", "/proc/sys/net/ipv4/conf", check=False).stdout)


def affinities(router):
    threads = os.listdir(f"/proc/{router.process.pid}/task")
    return [os.sched_getaffinity(int(thread)) for thread in threads]


@pytest.mark.parametrize("type", KERNEL_PORT_TYPES)
def test_a_clean_stop_leaves_linux_as_it_was_found(network, type):
    rig = Rig(network, CONFIG, {"west": "", "east": "mpls-mtu = 1532;"}, type, ipv6=True)
    rig.router.namespace.ip("route add blackhole 100.64.0.0/24")
    before = device_settings(rig)
    rig.start().expect_swap()
    assert device_settings(rig) != before
    rig.router.stop()
    assert device_settings(rig) == before
    assert sorted(path.name for path in rig.router.folder.iterdir()) == ["lsrd.conf", "lsrd.log"]


def test_sigint_stops_cleanly_while_clients_are_busy(network):
    router = network.router().start("")
    router.connect().call("subscribe")
    router.connect().do("trace count 5")
    router.api.call("begin")
    router.api.do("add.label in 500")
    router.stop(signal.SIGINT)
    assert not router.socket_path.exists()


@pytest.mark.parametrize("type", KERNEL_PORT_TYPES)
def test_a_start_after_sigkill_needs_no_cleaning_up(network, type):
    rig = Rig(network, CONFIG, type=type).start()
    running = rig.router.namespace.state()
    rig.api.do("add.route prefix 100.64.0.0/24 via 10.0.2.2")
    rig.router.kill()
    rig.start().expect_swap()
    assert rig.router.namespace.state() == running
    rig.router.stop()
    assert not any("xdp" in link for link in rig.router.namespace.query("link show"))


def test_anothers_xdp_program_is_never_replaced_or_removed(network):
    rig = Rig(network, SWAP, type="af_xdp")
    linux, foreign = rig.router.namespace, network.folder / "foreign.o"
    run("clang", "-O2", "-target", "bpf", "-xc", "-c", "-", "-o", foreign, input=PASS_ALL)
    for mode in ["xdpdrv", "xdpgeneric"]:
        linux.run("ip", "link", "set", "dev2", mode, "object", foreign, "section", "xdp")
        before = linux.state(), linux.link("dev2")["xdp"]
        said = rig.router.fail_to_start(rig.text())
        assert "dev2" in said and "XDP" in said
        assert (linux.state(), linux.link("dev2")["xdp"]) == before
        linux.ip(f"link set dev2 {mode} off")


def test_a_second_router_cannot_take_a_running_ones_socket_or_devices(network):
    rig = Rig(network, SWAP, type="af_xdp").start()
    router, before = rig.router, rig.router.state()
    assert str(router.socket_path) in router.fail_to_start("")
    router.command[-1] = router.folder / "second.sock"
    assert "dev1" in router.fail_to_start(
        'ports = ( { name = "second"; type = "af_xdp"; device = "dev1"; } );')
    assert router.connect().row("labels")["in"] == 100
    assert router.state() == before
    rig.expect_swap()


def test_a_file_in_the_sockets_place_is_not_deleted(network):
    router = network.router()
    router.socket_path.write_text("precious")
    assert str(router.socket_path) in router.fail_to_start("")
    assert router.socket_path.read_text() == "precious"


@pytest.mark.skipif(len(CPUS) < 2, reason="needs two CPUs")
def test_it_starts_where_the_first_cpu_is_not_allowed(network):
    rig = Rig(network, SWAP).start(wrapper=["taskset", "-c", CPUS[-1]])
    rig.expect_swap()
    assert all(allowed == {CPUS[-1]} for allowed in affinities(rig.router))


def test_a_worker_whose_cpu_cannot_be_had_runs_unpinned_with_a_warning(network):
    absent = os.cpu_count()
    rig = Rig(network, SWAP + f"dataplane = {{ cores = [{absent}]; }};").start()
    rig.router.expect_log(rf"warning: .*CPU {absent}\b")
    rig.expect_swap()


@pytest.mark.skipif(len(CPUS) < 2, reason="needs two CPUs")
def test_a_busy_polling_worker_has_its_core_to_itself(network):
    rig = Rig(network, SWAP + f"dataplane = {{ cores = [{CPUS[-1]}]; busy-poll = true; }};").start()
    rig.expect_swap()
    assert affinities(rig.router).count({CPUS[-1]}) == 1


@pytest.mark.parametrize("choice, level", [('"auto"', "info"), ("true", "warning")])
def test_it_starts_without_enough_hugepages_and_says_what_it_chose(network, choice, level):
    meminfo = dict(re.findall(r"(\w+): +(\d+)", Path("/proc/meminfo").read_text()))
    free = int(meminfo.get("HugePages_Free", 0)) * int(meminfo.get("Hugepagesize", 0)) // 1024
    config = f"dataplane = {{ hugepages = {choice}; memory = {free + 512}; }};"
    rig = Rig(network, SWAP + config).start()
    rig.router.expect_log(f"{level}: .*[Hh]ugepages")
    rig.expect_swap()
