"""One lsrd process. A bad exit, a sanitizer's report or an unexpected complaint fails the test."""
import contextlib
import os
import re
import signal
import subprocess

from .api import Client
from .paths import program
from .waiting import wait_until

SANITIZER_REPORT = re.compile(r"Sanitizer|runtime error:")
COMPLAINT = re.compile(r"\b(warning|error):")


def lsrd_environment():
    return {"UBSAN_OPTIONS": "print_stacktrace=1", **os.environ}


class Router:
    def __init__(self, namespace, folder, release=False):
        self.namespace, self.folder = namespace, folder
        self.config_path = folder / "lsrd.conf"
        self.socket_path = folder / "lsrd.sock"
        self.command = [program("lsrd", release), "-c", self.config_path, "-s", self.socket_path]
        self.process = self.api = None
        self._log_path = folder / "lsrd.log"
        self._log_path.touch()
        self._judged = 0
        self._allowed = []
        self._clients = []

    def start(self, config=None, wrapper=()):
        """Returns once the socket answers. Without `config`, the file stays as it is."""
        if config is not None:
            self.config_path.write_text(config)
        with open(self._log_path, "ab") as log:
            self.process = self.namespace.spawn(
                *wrapper, *self.command, cwd=self.folder, env=lsrd_environment(),
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        self.api = wait_until(self._try_to_connect, "lsrd's socket", timeout=30)
        self.api.call("show.router")
        return self

    def _try_to_connect(self):
        if (status := self.process.poll()) is not None:
            self.process = None
            raise AssertionError(f"lsrd ended with status {status}:\n{self.log()}")
        try:
            return self.connect()
        except (FileNotFoundError, ConnectionRefusedError):
            return None

    def fail_to_start(self, config):
        """Runs lsrd on a file that it must refuse, and returns what it said."""
        self.config_path.write_text(config)
        done = self.namespace.run(*self.command, check=False, cwd=self.folder, timeout=30,
                                  env=lsrd_environment())
        assert done.returncode == 1 and not SANITIZER_REPORT.search(done.stderr), done.stderr
        return done.stderr

    def connect(self):
        """Another client, which is closed with the router."""
        self._clients.append(Client(self.socket_path))
        return self._clients[-1]

    def _end(self, how):
        process, self.process = self.process, None
        process.send_signal(how)
        try:
            return process.wait(30)
        finally:
            while self._clients:
                self._clients.pop().close()

    def stop(self, how=signal.SIGTERM):
        if self.process:
            status = self._end(how)
            assert status == 0, f"lsrd ended with status {status}:\n{self.log()}"
        self.judge_log()

    def kill(self):
        assert self._end(signal.SIGKILL) == -signal.SIGKILL, self.log()

    @contextlib.contextmanager
    def frozen(self):
        """Keeps all of lsrd's threads from running, so that queues fill."""
        self.process.send_signal(signal.SIGSTOP)
        try:
            os.waitpid(self.process.pid, os.WUNTRACED)
            yield
        finally:
            self.process.send_signal(signal.SIGCONT)

    def log(self):
        return self._log_path.read_text(errors="replace")

    def allow_log(self, pattern):
        """Lets warnings and errors that match pass, until the log is next judged."""
        self._allowed.append(pattern)

    def expect_log(self, pattern):
        """Allows a line, waits for it and returns it."""
        self.allow_log(pattern)
        line = re.compile(f"^.*(?:{pattern}).*$", re.MULTILINE)
        return wait_until(lambda: line.search(self.log(), self._judged), f"{pattern} in the log")[0]

    def judge_log(self):
        """Checks the lines that are new since the last call."""
        log, allowed = self.log(), self._allowed
        fresh, self._judged, self._allowed = log[self._judged:], len(log), []
        print(fresh, end="")
        assert not SANITIZER_REPORT.search(fresh), fresh
        complaints = [line for line in fresh.splitlines() if COMPLAINT.search(line)
                      and not any(re.search(pattern, line) for pattern in allowed)]
        assert not complaints

    def drops(self):
        """The drop counters that are not zero."""
        return {row["reason"]: row["packets"] for row in self.api.show("drops") if row["packets"]}

    def running_config(self):
        return self.api.row("running-config")

    def state(self):
        """All that a refused change must leave as it was."""
        return self.running_config(), self.namespace.state()

    def port(self, name):
        return self.api.row("ports", {"name": name})

    def wait_for_port(self, name, state="up"):
        wait_until(lambda: self.port(name)["state"] == state, f"port {name} to be {state}")
