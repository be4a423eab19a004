"""lsrctl, run from a script or typed at in a real terminal."""
import json
import re
import shlex

from .namespace import run
from .paths import program
from .router import SANITIZER_REPORT
from .waiting import wait_for_value, wait_until


def lsrctl(*words, status=0, **options):
    """Runs it to its end. It must exit with `status`, and complain only if that is not 0."""
    done = run(program("lsrctl"), *words, check=False, **options)
    assert not SANITIZER_REPORT.search(done.stderr), done.stderr
    assert (done.returncode, bool(done.stderr)) == (status, status != 0), done.stderr
    return done


class Script:
    """Runs lsrctl on one router. Each call takes its arguments as a shell would split them."""

    def __init__(self, router):
        self.options = ["-s", router.socket_path]

    def __call__(self, arguments, **options):
        return lsrctl(*self.options, *shlex.split(arguments), **options).stdout

    def json(self, arguments):
        return json.loads(self(f"-j {arguments}"))

    def table(self, arguments):
        """The rows by heading. Cells are cut where the headings start, so they must align."""
        header, *lines = self(arguments).splitlines()
        headings = list(re.finditer(r"\S+", header))
        ends = [heading.start() for heading in headings[1:]] + [None]
        return [{heading[0]: line[heading.start():end].rstrip()
                 for heading, end in zip(headings, ends)} for line in lines]

    def refusal(self, arguments, **options):
        return lsrctl(*self.options, *shlex.split(arguments), status=1, **options).stderr


class Terminal:
    """The vty in a tmux server of its own."""
    ROWS = 24

    def __init__(self, router, folder):
        self._tmux = ["tmux", "-u", "-f", "/dev/null", "-S", folder / "tmux.sock"]
        self._router, self._folder = router, folder
        # The shell outlives lsrctl, so that its exit status shows and it can be run again.
        self._run("new-session", "-d", "-x", 160, "-y", self.ROWS, "env", "PS1=$ ", "ENV=", "sh")

    def _run(self, *words):
        return run(*self._tmux, *words).stdout

    def close(self):
        self._run("kill-server")

    def start(self):
        self.expect_line("$")
        self.enter(shlex.join(["env", f"XDG_STATE_HOME={self._folder}", "EDITRC=/dev/null",
                               program("lsrctl"), "-s", str(self._router.socket_path)])
                   + '; echo "status $?"')
        wait_until(lambda: self.lines()[-1].endswith(">"), "the first prompt")
        return self

    def type(self, text):
        self._run("send-keys", "-l", text)

    def press(self, *keys):
        self._run("send-keys", *keys)

    def enter(self, line):
        self.type(line + "\r")

    def lines(self):
        """The screen, down to its last line with text."""
        return [line.rstrip() for line in self._run("capture-pane", "-p").rstrip().split("\n")]

    def cursor_column(self):
        return int(self._run("display-message", "-p", "#{cursor_x}"))

    def expect_line(self, text):
        """Waits for the last line, which is where the cursor is."""
        wait_for_value(lambda: self.lines()[-1], text)

    def expect(self, pattern):
        """Waits for the screen to match."""
        wait_for_value(lambda: re.search(pattern, screen := "\n".join(self.lines()), re.MULTILINE)
                       and pattern or screen, pattern)
