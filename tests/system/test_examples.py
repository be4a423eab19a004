"""The two-tenant lab and the tenant's controller, run as docs/switchlets.md says."""
import json

import pytest

from harness.lab import Lab
from harness.namespace import run
from harness.paths import ROOT
from harness.waiting import wait_until

RATES = {"gold": 20e6, "silver": 5e6}


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as fresh:
        fresh.run("up", ROOT / "examples/two-tenants.lab")
        yield fresh


def control(lab, tenant, routers=("p1", "p2", "p3"), **options):
    return run(ROOT / "examples/tenant-controller.py",
               *(lab.folder / f"routers/{router}/{tenant}.sock" for router in routers), **options)


def test_each_controller_joins_its_own_hosts_and_no_others(lab):
    assert not lab.pings("gold1", "gold2", wait=0.3)
    assert control(lab, "gold").stdout == (
        "to 10.0.5.0/24: labels 1000 1000\nto 10.0.1.0/24: labels 1001 1001\n")
    assert lab.pings("gold1", "gold2") and lab.pings("gold2", "gold1")
    assert not lab.pings("silver1", "silver2", wait=0.3)
    control(lab, "silver")
    assert lab.pings("silver1", "silver2")
    assert not any(lab.pings("gold1", other, wait=0.3) for other in ("silver1", "silver2"))
    assert {row["origin"] for row in lab.show("p2", "labels")} == {"tenant"}


def test_both_tenants_at_once_get_their_rates_and_no_more(lab):
    clients = {}
    for tenant in RATES:
        control(lab, tenant)
        lab.run("exec", f"{tenant}2", "iperf3", "-sD")
        wait_until(lambda: "5201" in lab.output(f"{tenant}2", "ss", "-ltn"), "iperf3 to listen")
    for tenant in RATES:
        clients[tenant] = lab.spawn("exec", f"{tenant}1", "iperf3", "-Jt3", "-c", f"{tenant}2")
    for tenant, client in clients.items():
        result = json.loads(client.communicate(timeout=30)[0])["end"]["sum_received"]
        assert 0.9 < result["bits_per_second"] * 1518 / 1448 / RATES[tenant] < 1.02


def test_the_controller_says_what_is_wrong(lab):
    for routers, reason in [(["p1", "p3"], "share no link"), (["p1", "p9"], "cannot reach")]:
        done = control(lab, "gold", routers, check=False)
        assert done.returncode == 1 and reason in done.stderr
    assert lab.show("p3", "labels") == []
    control(lab, "gold")
    assert "exists already" in control(lab, "gold", check=False).stderr
