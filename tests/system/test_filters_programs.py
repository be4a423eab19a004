"""Filters that are pcap expressions or eBPF programs."""
import contextlib
import os
import random
import re
import struct
import subprocess

import pytest
from scapy.layers.inet import ICMP, TCP

from harness.api import ApiError
from harness.namespace import run
from harness.packets import ipv4
from harness.paths import BUILD, ROOT
from harness.tenancy import SWITCHLETS, THREE_PORTS, expect_refusal, socket_of, tenant
from test_filters import HIT, MISS, carrying, keys_only, label_of

RIG_OPTIONS = THREE_PORTS
CONFIG = SWITCHLETS + """
classifiers = ( { name = "all"; switchlet = "gold"; } );
filters = ( { switchlet = "gold"; name = "rest"; priority = 999; out = [1999];
              via = "10.0.2.2"; } );
"""


@pytest.fixture
def gold(rig):
    with tenant(rig, "gold") as client:
        yield client


def keys(name="f", **program):
    return {"name": name, "out": [HIT], "via": "10.0.2.2", **program}


def step(code, dst=0, src=0, offset=0, constant=0):
    return struct.pack("<BBhi", code, src << 4 | dst, offset, constant).hex()


MOVE, COPY, DIVIDE, JUMP, JUMP_IF_ABOVE, CALL = 0xb7, 0xbf, 0x3f, 0x05, 0x25, 0x85
WIDE, PACKET_BYTE, PACKET_WORD_AT, LOAD, STORE = 0x18, 0x30, 0x40, 0x79, 0x7b
EXIT = step(0x95)
MATCH = step(MOVE, constant=1) + EXIT


@pytest.mark.parametrize("expression, hit, miss", [
    ("udp dst port 7", ipv4(dport=7), ipv4()),
    ("portrange 5-9 and not tcp", ipv4(dport=9), ipv4(dport=10)),
    ("src net 198.51.100.0/25", ipv4(), ipv4(src="198.51.100.128")),
    ("dst host 203.0.113.9", ipv4(), ipv4(dst="203.0.113.8")),
    ("ip[8] < 0x20", ipv4(ttl=31), ipv4(ttl=32)), ("ip[2:2] = 101", ipv4(101), ipv4(100)),
    ("greater 200", ipv4(200), ipv4(199)), ("ip[150] >= 0", ipv4(151), ipv4(150)),
    ("ip[ip[8]] >= 0", ipv4(ttl=99), ipv4(ttl=100)),
    ("100 / ip[1] > 0", ipv4(tos=4), ipv4(tos=0)),
    ("tcp[tcpflags] & tcp-syn != 0", carrying(TCP(flags="S")), carrying(TCP(flags="A"))),
    ("icmp[icmptype] = icmp-echo", carrying(ICMP()), carrying(ICMP(type=0)))], ids=keys_only)
@pytest.mark.undissected
def test_a_pcap_expression_sees_the_ip_packet_and_nothing_past_it(rig, gold, expression, hit, miss):
    gold.call("add.filter", keys(pcap=expression))
    assert [label_of(rig, hit), label_of(rig, miss)] == [HIT, MISS]


NAMES = ["host localhost", "port domain", "net loopback", "ip proto \\tcp", "gateway 10.0.0.1",
         "portrange ftp-ssh", "portrange 1-ssh", "host 1.2.3.4.5", "host 1-2", "host 0x1g",
         "ether host station", "host ::1"]


@pytest.mark.parametrize("expression", [
    *NAMES, "ip protochain 6", "ip[70000] = 1", "udp and", "ip[0] / 0 = 1", "udp" + " " * 510])
def test_a_bad_expression_is_refused(rig, gold, expression):
    expect_refusal(rig, gold, "add.filter", "pcap", keys(pcap=expression))


@contextlib.contextmanager
def files_and_sockets_opened(process, log):
    with subprocess.Popen(["strace", "-o", log, "-e", "trace=%file,socket,connect", "-p",
                           str(process.pid)], stderr=subprocess.PIPE, text=True) as strace:
        try:
            assert "attached" in strace.stderr.readline()
            yield
        finally:
            strace.terminate()


def test_no_expression_makes_lsrd_open_a_file_or_look_up_a_name(rig, gold, tmp_path):
    qualifiers = ["host", "net", "port", "portrange", "proto", "ip proto", "tcp port", "src", ""]
    values = ["1", "09", "1.2", "1.2.3.4", "999.1.1.1", "1-2", "99999999999-1", "0x11", "tcp",
              "tcp-ece", "icmp-timxceed", "len", "1234.5678.9012", "1 - 2", "(1-2)", "1 or 2"]
    expressions = [f"{qualifier} {value}" for qualifier in qualifiers for value in values]
    expressions += [" or ".join(random.Random(seed).sample(expressions, 2)) for seed in range(200)]
    accepted = 0
    with files_and_sockets_opened(rig.router.process, tmp_path / "calls"):
        for expression in NAMES + expressions:
            with contextlib.suppress(ApiError):
                gold.call("add.filter", keys(pcap=expression))
                accepted += gold.do("del.filter name f")["changed"]
        rig.api.call("reload")  # Which shows that the trace works.
    calls = (tmp_path / "calls").read_text().splitlines()
    assert accepted > 20 and calls
    assert [call for call in calls if "lsrd.conf" not in call and 'AT_EMPTY_PATH' not in call] == []


def test_the_documented_ebpf_example_works_as_written(rig, gold, tmp_path):
    text = (ROOT / "docs/switchlets.md").read_text()
    source, commands = re.search(r"```c\n(.*?)```\n```\n(.*?)```", text, re.DOTALL).groups()
    (tmp_path / "low_ttl.c").write_text(source)
    commands = commands.replace("/run/gold.sock", str(socket_of(rig, "gold")))
    run("bash", "-ec", commands.replace("192.0.2.6", rig.east.peer), cwd=tmp_path,
        env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})
    assert [label_of(rig, ipv4(ttl=ttl)) for ttl in (31, 32)] == [1002, MISS]


@pytest.mark.parametrize("program, hit, miss", [
    (step(MOVE) + step(JUMP_IF_ABOVE, 2, 0, 1, 100) + step(MOVE, constant=1) + EXIT,
     ipv4(100), ipv4(101)),
    (step(PACKET_BYTE, constant=150) + MATCH, ipv4(151), ipv4(150)),
    (step(PACKET_BYTE, constant=8) + step(PACKET_WORD_AT) + MATCH, ipv4(ttl=96), ipv4(ttl=97)),
    (step(PACKET_BYTE, constant=1) + step(STORE, 10, 0, -512) + step(MOVE)
     + step(LOAD, 0, 10, -512) + EXIT, ipv4(tos=4), ipv4()),
    (step(PACKET_BYTE, constant=1) + step(COPY, 3, 0) + step(DIVIDE, 0, 3) + EXIT,
     ipv4(tos=4), ipv4())],
    ids=["length in r2", "absolute load", "indirect load", "stack", "division by zero"])
def test_an_ebpf_program_matches_unless_it_returns_zero_or_reads_past_the_end(
        rig, gold, program, hit, miss):
    gold.call("add.filter", keys(ebpf=program))
    assert [label_of(rig, hit), label_of(rig, miss)] == [HIT, MISS]


@pytest.mark.parametrize("program", [
    step(MOVE, 3, constant=-1) + step(PACKET_WORD_AT, 0, 3) + MATCH, step(LOAD, 0, 10, -8) + EXIT,
    step(COPY, 0, 7) + EXIT], ids=["before the packet", "old stack", "old register"])
def test_an_ebpf_program_sees_nothing_but_its_packet(rig, gold, program):
    litter = step(MOVE, 7, constant=1) + step(STORE, 10, 7, -8) + step(MOVE) + EXIT
    gold.call("add.filter", keys("a", ebpf=litter))
    gold.call("add.filter", keys("b", ebpf=program))
    assert label_of(rig, ipv4()) == MISS


@pytest.mark.parametrize("named, program", [
    ("loop", step(JUMP, offset=-1) + EXIT), ("loop", MATCH + step(JUMP_IF_ABOVE, offset=-3) + EXIT),
    ("past the end", step(JUMP, offset=1) + EXIT), ("past its end", step(MOVE)),
    ("middle", step(JUMP, offset=1) + step(WIDE) + step(0) + EXIT),
    ("outside", step(PACKET_BYTE, constant=-1) + EXIT),
    ("outside", step(PACKET_BYTE, constant=70000) + EXIT), ("outside", step(LOAD, 0, 1) + EXIT),
    ("outside", step(STORE, 1, 0) + EXIT), ("outside", step(LOAD, 0, 10, -520) + EXIT),
    ("outside", step(STORE, 10, 0, -4) + EXIT), ("r10", step(MOVE, 10) + EXIT),
    ("r10", step(MOVE, 11) + EXIT), ("calls", step(CALL, constant=1) + EXIT),
    ("maps", step(WIDE, 1, 1) + step(0) + EXIT), ("hexadecimal", "xy" * 8),
    ("hexadecimal", MATCH + "00"), ("ebpf", step(MOVE) * 512 + EXIT), ("ebpf", "")],
    ids=lambda value: value[:16])
def test_a_program_that_could_loop_or_reach_out_is_refused(rig, gold, named, program):
    expect_refusal(rig, gold, "add.filter", named, keys(ebpf=program))


def test_a_switchlets_programs_have_1024_instructions_among_them(rig, gold):
    for name in "ab":
        gold.call("add.filter", keys(name, ebpf=step(MOVE) * 511 + EXIT))
    assert label_of(rig, ipv4()) == MISS
    expect_refusal(rig, gold, "add.filter", "1024", keys(pcap="udp"))
    gold.call("set.filter", {"name": "b", "ebpf": step(MOVE) + EXIT})
    gold.call("add.filter", keys(pcap="udp"))
    assert label_of(rig, ipv4()) == HIT


def test_a_filter_runs_one_program(rig, gold):
    expect_refusal(rig, gold, "add.filter", "one program", keys(pcap="udp", ebpf=MATCH))
