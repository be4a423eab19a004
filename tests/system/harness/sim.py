"""One run of lsr-sim, and its report. docs/sim.md describes both."""
import json
import subprocess
import tempfile
from pathlib import Path

from .paths import program
from .router import SANITIZER_REPORT


def run_sim(*words, status=0, release=False, **options):
    """Runs lsr-sim with these arguments, and returns the finished process."""
    done = subprocess.run([program("lsr-sim", release), *map(str, words)], capture_output=True,
                          text=True, timeout=600, **options)
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert status is None or done.returncode == status, done.stderr + done.stdout[-3000:]
    return done


class Report(dict):
    """The JSON report, with ways to find what a step gave."""

    def entries(self, step, at=None):
        """The entries of the steps that read so, without their time; only those at time `at`."""
        found = [entry for entry in self["script"]
                 if entry["step"] == step and at in (None, entry["time"])]
        assert found, f"the script has no step '{step}'" + (f" at {at} s" if at else "")
        return found

    def show(self, router, words, at=None):
        """The rows of `ctl ROUTER show WORDS`, or of `ctl * show WORDS`: the last, or at `at`."""
        steps = (f"ctl {router} show {words}", f"ctl * show {words}")
        found = [entry for entry in self["script"] if entry["step"] in steps
                 and entry["node"] == router and at in (None, entry["time"])]
        assert found, f"the script has no step '{steps[0]}'" + (f" at {at} s" if at else "")
        return found[-1]["rows"]

    def walk(self, words, at=None):
        """What `walk WORDS` found: the last, or at `at`."""
        return self.entries(f"walk {words}", at)[-1]["walk"]

    def paths(self, words, at=None):
        """The same walk's paths, sorted, each as the names of its nodes."""
        return sorted([hop["node"] for hop in path["hops"]] + [path["at"]]
                      for path in self.walk(words, at)["paths"])


def simulate(lab, script="", *, status=0, warnings=False, release=False, **options):
    """Runs a lab, given as text or as a Path, and returns the Report.

    Options are lsr-sim's: `faults_until="30s"`, or `log=True`. The test fails on another exit
    status than `status`, and on any warning unless `warnings` is set.
    """
    words = [f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
             for name, value in options.items()]
    with tempfile.TemporaryDirectory() as folder:
        file = lab if isinstance(lab, Path) else Path(folder, "test.lab")
        if file is not lab:
            file.write_text(lab)
        done = run_sim(file, "-j", "-f", "-", *words, input=script, status=status, release=release)
    assert done.stdout, done.stderr
    report = Report(json.loads(done.stdout))
    report.stderr = done.stderr
    assert warnings or not report["warnings"], report["warnings"][:5]
    return report
