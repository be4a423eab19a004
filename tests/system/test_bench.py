"""lsr-bench runs and reports. Nothing here judges speed."""
import json
import os
import subprocess
from xml.etree import ElementTree

import pytest

from harness.paths import program

needs_two_cpus = pytest.mark.skipif(
    len(os.sched_getaffinity(0)) < 2, reason="the load source and the worker need a CPU each")


def bench(*arguments):
    return subprocess.run([program("lsr-bench"), *map(str, arguments)],
                          capture_output=True, text=True, timeout=300)


@needs_two_cpus
def test_a_quick_run_checks_frames_and_fills_every_table(tmp_path):
    plots = tmp_path / "tenant's plots"
    run = bench("--quick", "-j", "--plots", plots)
    assert run.returncode == 0, run.stderr
    report = json.loads(run.stdout)
    assert report["machine"]["load-cpu"] != report["machine"]["worker-cpu"]
    results = {result["name"]: result for result in report["benchmarks"]}
    assert list(results) == [line.split()[0] for line in bench("--list").stdout.splitlines()]

    for result in results.values():
        assert result["frames-checked"] > 0 and result["tables"]
        for table in result["tables"]:
            keys = [column["key"] for column in table["columns"]]
            assert table["rows"] and all(list(row) == keys for row in table["rows"])

    rates = results["forwarding"]["tables"][0]["rows"]
    assert {row["operation"] for row in rates} == {"swap", "push", "pop", "vlan"}
    assert all(row["cycles"] > 0 and row["testpmd-mpps"] > 0 for row in rates)
    for name in "contracts", "isolation":
        assert ElementTree.parse(plots / f"{name}.svg").getroot().tag.endswith("svg")


@needs_two_cpus
def test_a_missing_testpmd_fails_with_the_remedy(tmp_path):
    run = bench("forwarding", "--testpmd", tmp_path / "absent")
    assert run.returncode == 1
    assert "No such file" in run.stderr and "--testpmd" in run.stderr


@pytest.mark.parametrize("arguments, hint", [
    (["forwardng"], "did you mean forwarding"),
    (["--fast"], "--fast is not an option"),
    (["--rounds"], "needs a value"),
    (["--seconds", "0"], "--seconds"),
    (["--size", "63"], "--size"),
    (["--entries", "4294967297"], "--entries"),
    (["--operation", "route"], "swap, push, pop or vlan"),
    (["--cpus", "1,1"], "two different CPUs"),
])
def test_wrong_usage_is_explained(arguments, hint):
    run = bench(*arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert hint in run.stderr
