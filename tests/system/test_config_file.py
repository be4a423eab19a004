"""Files as people save them, and the errors in them."""
import re

import pytest

from harness.namespace import run
from harness.paths import ROOT, program
from harness.router import SANITIZER_REPORT, lsrd_environment

CLEAN = """\
version = 1;
hostname = "p1";
ports = (
  { name = "west"; type = "memif"; device = "west.sock"; address = "10.0.1.1/24";
    mac = "02:00:00:00:0a:bc"; bandwidth = "10G"; }
);
labels = (
  { in = 100; out = [300, 201]; via = "10.0.1.2"; ttl = "pipe"; bandwidth = "40M"; }
);
"""
COMMENTED = "# Router of José, München\n" + CLEAN
FORMS = {
    "byte-order-mark": COMMENTED.encode("utf-8-sig"),
    "crlf": COMMENTED.replace("\n", "\r\n").encode(),
    "cr": COMMENTED.replace("\n", "\r").encode(),
    "utf-16-le": ("\ufeff" + COMMENTED.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16-be": ("\ufeff" + COMMENTED).encode("utf-16-be"),
    "utf-16-unmarked": COMMENTED.encode("utf-16-le"),
    "latin-1": COMMENTED.encode("latin-1"),
    "no-last-newline": CLEAN.rstrip(),
    "last-line-a-comment": CLEAN + "# the end",
    "upper-case-keys": re.sub(r"\w+ =", lambda key: key[0].upper(), CLEAN),
    "upper-case-keywords": CLEAN.replace("memif", "MemIF").replace("pipe", "PIPE"),
    "upper-case-mac": CLEAN.replace("02:00:00:00:0a:bc", "02-00-00-00-0A-BC"),
    "dotted-mac": CLEAN.replace("02:00:00:00:0a:bc", "0200.0000.0aBc"),
    "trailing-commas": CLEAN.replace("}\n", "},\n").replace("201]", "201,]"),
    "rate-past-32-bits": CLEAN.replace('"10G"', "10000000000"),
    "rate-with-unit": CLEAN.replace("40M", "40 Mbit/s").replace("10G", "10gbps"),
}


@pytest.fixture(scope="module")
def router(module_network):
    return module_network.router().start(CLEAN)


def lsrd(*arguments):
    return run(program("lsrd"), *arguments, check=False, env=lsrd_environment())


def save(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.fixture
def check(tmp_path):
    """Runs --check on some content. Returns the status, and the errors with the path as FILE."""
    def check(content):
        path = tmp_path / "lsrd.conf"
        save(path, content)
        done = lsrd("-c", path, "--check")
        assert not SANITIZER_REPORT.search(done.stderr)
        return done.returncode, done.stderr.replace(str(path), "FILE")
    return check


@pytest.mark.parametrize("form", FORMS)
def test_a_file_reads_the_same_as_a_clean_one(router, form):
    save(router.config_path, FORMS[form])
    assert router.api.call("reload") == {"changed": 0}
    assert router.port("west")["bandwidth"] == 10_000_000_000


@pytest.mark.parametrize("right, wrong, line, named", [
    ("hostname", "hostnmae", 2, "hostname"),
    ("labels", "lables", 7, "labels"),
    ("mac =", "mca =", 5, "mac"),
    ('bandwidth = "40M"', 'bandwith = "40M"', 8, "bandwidth"),
    ('"memif"', '"memfi"', 4, "memif"),
    ("version = 1", "version = 2", 1, "version"),
    ('type = "memif"; ', "", 4, "type"),
    ("in = 100", "in = 4294967396", 8, "4294967396"),
    ("in = 100", "in = 0x100000064", 8, "in"),
    ("in = 100", "in = 18446744073709551716", 8, "18446744073709551716"),
    ("in = 100", "in = 18446744073709551716L", 8, "18446744073709551716"),
    ("in = 100", "in = -4294967196", 8, "-4294967196"),
    ("in = 100", "in = 100.5", 8, "100.5"),
    ("201]", "4294967497]", 8, "4294967497"),
    ('"10G"', '"10Q"', 5, "10Q"),
    ("0a:bc", "0a:bg", 5, "0a:bg"),
    ('via = "10.0.1.2"', 'via = "10.0.9.2"', 8, "10.0.9.2"),
    ('ttl = "pipe"', 'switchlet = "gold"', 8, "gold"),
    ('ttl = "pipe"', "IN = 101", 8, "in"),
    ('"40M"; }', '"40M"; },\n  { in = 100; }', 9, "100"),
    ("[300, 201]", "[300, 201", 8, ""),
    ('hostname = "p1";', "labels2 = 5;", 2, "labels"),
    ('hostname = "p1";', "routes = 5;", 2, "routes"),
    ('hostname = "p1";', "dataplane = { core = [1]; };", 2, "cores"),
    ('hostname = "p1";', '@include "other.conf"', 2, "include"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_an_error_starts_with_its_file_and_line_and_names_the_fault(check, right, wrong, line,
                                                                    named):
    status, said = check(CLEAN.replace(right, wrong))
    assert status == 1 and said.startswith(f"FILE:{line}: ") and named in said


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_lines_are_counted_as_an_editor_shows_them(check, encoding):
    text = "/* José\n*/\n" + CLEAN.replace("labels", "lables")
    assert check(text.replace("\n", "\r\n").encode(encoding))[1].startswith("FILE:9: ")


@pytest.mark.parametrize("content", [bytes(range(256)), CLEAN.encode() + b"\0routes = 5;",
                                     "a = " + "(" * 100000, CLEAN[:-4], 'hostname = "p1'],
                         ids=["binary", "nul", "deep", "cut-short", "open-string"])
def test_a_file_that_is_no_configuration_is_refused(check, content):
    status, said = check(content)
    assert status == 1 and said.startswith("FILE:")


def test_the_example_in_the_documentation_is_valid(check):
    example = (ROOT / "docs/configuration.md").read_text().split("```")[1]
    assert check(example)[0] == 0


def test_check_touches_nothing(network):
    router = network.router()
    router.config_path.write_text(CLEAN)
    before = router.namespace.state(), sorted(router.folder.iterdir())
    router.namespace.run(*router.command, "--check", cwd=router.folder)
    assert (router.namespace.state(), sorted(router.folder.iterdir())) == before


def test_a_wrong_file_stops_the_start_with_its_line(network):
    router = network.router()
    said = router.fail_to_start(CLEAN.replace("labels", "lables"))
    assert said.startswith(f"{router.config_path}:7: ") and not router.socket_path.exists()


@pytest.mark.parametrize("name", ["missing.conf", "."])
def test_a_file_that_cannot_be_read_is_named(tmp_path, name):
    done = lsrd("-c", tmp_path / name, "--check")
    assert done.returncode == 1 and str(tmp_path / name) in done.stderr


@pytest.mark.parametrize("arguments", [[], ["--check"], ["-c"], ["--colour"],
                                       ["--check", "-c", "lsrd.conf", "extra"]], ids=str)
def test_wrong_usage_has_status_2(arguments):
    done = lsrd(*arguments)
    assert (done.returncode, done.stdout) == (2, "") and done.stderr


@pytest.mark.parametrize("option, printed", [("--help", "--check"), ("--version", r"\d+\.\d+")])
def test_help_and_version_go_to_standard_output(option, printed):
    done = lsrd(option)
    assert done.returncode == 0 and re.search(printed, done.stdout)
