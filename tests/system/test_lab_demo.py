"""The demo, which checks its own results. It runs the release build, as users do."""
import os
import signal
import subprocess

import pytest

from harness.lab import Lab
from harness.paths import RELEASE_BUILD, ROOT


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as fresh:
        yield fresh


def demo(lab, *words):
    environment = {**os.environ, "LSRD_BUILD": str(RELEASE_BUILD), "LSR_DEMO_NAME": lab.name}
    return subprocess.Popen(
        [ROOT / "examples/demo.sh", *words], env=environment, cwd="/", text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))


def read_until(tour, start):
    assert any(line.startswith(start) for line in tour.stdout)


def test_the_whole_tour_and_keep(lab):
    with demo(lab, "--keep") as tour:
        output = tour.communicate(timeout=120)[0]
    assert tour.returncode == 0, output
    assert "MPLS:L=5000" in output and "silver: limit 10" in output
    assert f"--name {lab.name} down" in output
    assert lab.pings("h1", "h2-gold")


def test_ctrl_c_cleans_up(lab):
    with demo(lab) as tour:
        read_until(tour, "$ lsr-lab exec h1 iperf3")
        os.killpg(tour.pid, signal.SIGINT)
        assert "The lab is down" in tour.communicate(timeout=60)[0]
    assert tour.returncode == 130
    lab.assert_gone()


def test_a_wrong_result_fails_loudly_and_cleans_up(lab):
    with demo(lab) as tour:
        read_until(tour, "$ lsr-lab exec h1 iperf3")
        lab.run("ctl", "p1", "set", "lsp", "gold", "bandwidth", "5M")
        assert "DEMO FAILED: switchlet gold" in tour.communicate(timeout=120)[0]
    assert tour.returncode == 1
    lab.assert_gone()


def test_a_lab_that_was_already_up_is_left_alone(lab):
    lab.up('hosts = ("h1", "h2"); links = (["h1", "h2"]);')
    with demo(lab) as tour:
        assert "already up" in tour.communicate(timeout=60)[0]
    assert tour.returncode == 1 and lab.pings("h1", "h2")
