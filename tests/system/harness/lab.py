"""A lab made by lsr-lab, under a name of its own."""
import itertools
import json
import os
import subprocess
from pathlib import Path

from .paths import program
from .router import SANITIZER_REPORT

_numbers = itertools.count()


def processes():
    """The ID of each live process, with the network namespace that it is in."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            found[int(entry.name)] = (entry / "ns/net").stat().st_ino
        except OSError:
            pass
    return found


class Lab:
    def __init__(self, scratch, release=False):
        self.name = f"test-{os.getpid()}-{next(_numbers)}"
        self.folder = Path(f"/run/lsr-lab.{self.name}")
        self.file = scratch / f"{self.name}.lab"
        self.command = [program("lsr-lab", release), "--name", self.name]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        logs = "".join(log.read_text() for log in self.folder.glob("routers/*/lsrd.log"))
        print(logs, end="")
        self.down()
        assert not SANITIZER_REPORT.search(logs)

    def run(self, *words, status=0, **options):
        done = subprocess.run([*self.command, *words], capture_output=True, text=True,
                              timeout=120, **options)
        assert not SANITIZER_REPORT.search(done.stderr), done.stderr
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    def spawn(self, *words):
        return subprocess.Popen([*self.command, *words], text=True, stdin=subprocess.DEVNULL,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def up(self, text, **options):
        self.file.write_text(text)
        return self.run("up", self.file, **options)

    def down(self):
        """Takes the lab down, and checks that nothing of it is left."""
        inside = self.processes()
        self.run("down")
        self.assert_gone()
        assert not inside & set(processes())

    def assert_gone(self):
        assert not self.folder.exists()
        assert f"{self.folder}/" not in Path("/proc/self/mounts").read_text()
        assert subprocess.run(["pgrep", "-f", f"{self.folder}/"]).returncode == 1

    def processes(self, node="*"):
        namespaces = {mount.stat().st_ino for mount in self.folder.glob(f"net/{node}")}
        return {process for process, namespace in processes().items() if namespace in namespaces}

    def output(self, node, *command):
        return self.run("exec", node, *command).stdout

    def show(self, router, *words):
        return json.loads(self.run("ctl", router, "-j", "show", *words).stdout)

    def port(self, router, name):
        return next(row for row in self.show(router, "ports") if row["name"] == name)

    def pings(self, node, target, *options, wait=5):
        """Sends one ping only, so that a lost first packet shows."""
        done = self.run("exec", node, "ping", "-c1", f"-W{wait}", *options, target, status=None)
        return done.returncode == 0
