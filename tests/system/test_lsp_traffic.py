"""LSPs between real daemons, under real packets.

    h1 -- p1 -- p2 -- p4 -- h2      The way by p3 is the longer, and p3 to p4 has a small MTU.
            `-- p3 --'
"""
import concurrent.futures
import contextlib
import ctypes
import socket
import threading
import time

import pytest

from harness.lab import Lab
from harness.waiting import wait_for_value, wait_until

P2, P3, P4 = (f"10.255.0.{number}" for number in range(2, 5))
H2, H2_ALIAS = "10.0.6.2", "10.0.6.3"
HEADERS = 14 + 4 + 20 + 8
CLONE_NEWNET = 0x40000000
LAB = """
defaults = { ospf = { network = "point-to-point"; hello-interval = 1; dead-interval = 8; };
             rsvp = {}; te = { hold-down = "100ms"; };
             switchlets = ( { name = "gold"; labels = "1000-1999"; bandwidth = "2M";
                              burst = "10k"; } ); };
link-defaults = { bandwidth = "100M"; };
routers = ( { name = "p1"; te-links = ( { name = "p3"; metric = 50; } );
              lsps = ( { name = "a"; to = "p4"; bandwidth = "60M"; prefixes = ["h2"]; } ); },
            "p2", "p3", "p4" );
hosts = ( "h1", { name = "h2"; aliases = ["h2-too"]; } );
links = ( ["p1", "p2"], ["p2", "p4"], ["p1", "p3"],
          { ends = ["p3", "p4"]; mtu = 1300; mpls-mtu = 1300; }, ["h1", "p1"], ["p4", "h2"] );
"""


@pytest.fixture(scope="module")
def module_lab(tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("lsp")) as fresh:
        fresh.up(LAB)
        assert lsp(fresh)["state"] == "up"  # as `up` has waited for it
        yield fresh


@pytest.fixture
def lab(module_lab):
    ctl(module_lab, "reload")
    ctl(module_lab, f"set lsp a avoid {P3}")
    await_lsp(module_lab, route=[P2, P4], reserved=60e6)
    assert module_lab.pings("h1", H2) and module_lab.pings("h1", H2_ALIAS)
    ctl(module_lab, "clear counters")
    return module_lab


def ctl(lab, words):
    lab.run("ctl", "p1", *words.split())


def lsp(lab, name="a"):
    return lab.show("p1", "lsps", name)[0]


def await_lsp(lab, name="a", **wanted):
    wait_for_value(lambda: {key: value for key, value in lsp(lab, name).items() if key in wanted},
                   wanted)


def udp_socket(lab, node):
    def make():  # in a thread of its own, which stays in the namespace
        with open(lab.folder / "net" / node) as namespace:
            assert ctypes.CDLL(None).setns(namespace.fileno(), CLONE_NEWNET) == 0
        return socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        return pool.submit(make).result()


@contextlib.contextmanager
def numbered_stream(lab, rate, size, targets=(H2,)):
    """Sends from h1 while the block runs. Then the two lists hold the numbers sent and received."""
    sent, received, done = [], [], threading.Event()

    def send(sender, port):
        start = time.monotonic()
        while not done.wait(start + len(sent) / rate - time.monotonic()):
            number = len(sent)
            sender.sendto(number.to_bytes(size, "little"), (targets[number % len(targets)], port))
            sent.append(number)

    def receive(receiver):
        while True:
            try:
                received.append(int.from_bytes(receiver.recv(size), "little"))
            except TimeoutError:
                if done.is_set():
                    return

    with (udp_socket(lab, "h1") as sender, udp_socket(lab, "h2") as receiver,
          concurrent.futures.ThreadPoolExecutor(2) as pool):
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        receiver.bind(("", 0))
        receiver.settimeout(0.4)
        jobs = pool.submit(send, sender, receiver.getsockname()[1]), pool.submit(receive, receiver)
        try:
            yield sent, received
        finally:
            done.set()
        for job in jobs:
            job.result()


def test_make_before_break_loses_no_packet(lab):
    with numbered_stream(lab, 2000, 64) as (sent, received):
        for keys, route, rate in [("bandwidth 90M", [P2, P4], 90e6),
                                  (f"avoid {P2}", [P3, P4], 90e6),
                                  (f"avoid {P3} bandwidth 10M", [P2, P4], 10e6)] * 2:
            ctl(lab, f"set lsp a {keys}")
            await_lsp(lab, route=route, reserved=rate)
        wait_until(lambda: len(lab.show("p2", "labels") + lab.show("p3", "labels")) == 1,
                   "the old paths to go")
    assert len(sent) > 1000 and sorted(received) == sent
    assert (lsp(lab)["packets"], lsp(lab)["bytes"]) == (len(sent), len(sent) * (64 + HEADERS))


@pytest.mark.parametrize("keys, reserved", [("bandwidth 2M burst 10k", 2e6),
                                            ("bandwidth 0 switchlet gold", 0)])
def test_all_its_prefixes_share_the_rate_of_the_lsp_or_its_switchlet(lab, keys, reserved):
    ctl(lab, f"set lsp a prefixes {H2},{H2_ALIAS} {keys}")
    await_lsp(lab, reserved=reserved)
    assert (lsp(lab)["labels"][0] in range(1000, 2000)) == ("gold" in keys)
    with numbered_stream(lab, 1000, 1000 - HEADERS, (H2, H2_ALIAS)) as (sent, received):
        time.sleep(2)
    allowed = len(sent) / 4 + 10  # 8M is offered, and the burst is ten frames
    assert 0.8 * allowed < len(received) < 1.03 * allowed
    assert (lsp(lab)["packets"], lsp(lab)["dropped"]) == (len(received), len(sent) - len(received))


def test_a_preempted_lsps_prefix_falls_back_in_linux_too(lab):
    def linux_route():
        return lab.output("p1", "ip", "route", "show", "10.0.6.0/24")

    ctl(lab, f"set lsp a avoid {P2}")
    wait_until(lambda: "dev p3 " in linux_route(), "Linux to follow the LSP")
    assert lab.pings("p1", H2) and lsp(lab)["packets"] == 1
    ctl(lab, f"add lsp strong to {P4} bandwidth 90M setup-priority 0 avoid {P2}")
    await_lsp(lab, state="down")
    assert lsp(lab, "strong")["state"] == "up" and "dev p2 " in linux_route()
    assert lab.pings("h1", H2) and lab.pings("p1", H2) and lsp(lab)["packets"] == 1


def test_the_head_end_keeps_to_the_paths_mtu(lab):
    ctl(lab, f"set lsp a avoid {P2}")
    await_lsp(lab, mtu=1296)
    assert lab.pings("h1", H2, "-Mdo", "-s1268")
    refusal = lab.run("exec", "h1", "ping", "-c1", "-Mdo", "-s1269", H2, status=1).stdout
    assert "From 10.0.5.1" in refusal and "mtu = 1296" in refusal
    assert lab.pings("h1", H2_ALIAS, "-Mdont", "-s1400")
    lab.output("h1", "ip", "route", "flush", "cache")


def test_a_route_that_names_an_lsp_is_counted_there_and_given_to_linux(lab):
    ctl(lab, f"add lsp b to {P4} avoid {P2}")
    ctl(lab, f"add route {H2_ALIAS} lsp b")
    wait_until(lambda: "dev p3 " in lab.output("p1", "ip", "route", "show", H2_ALIAS), "the route")
    assert lab.pings("h1", H2_ALIAS)
    assert [lsp(lab, name)["packets"] for name in "ab"] == [0, 1]
    assert lab.show("p1", "routes", H2_ALIAS)[0]["packets"] == 1


SMALL_AND_SHARED = """
defaults = { ospf = { network = "point-to-point"; hello-interval = 1; }; rsvp = {}; };
routers = ( { name = "p1"; lsps = ( { name = "a"; to = "p3"; path = ["p2", "p3"]; } ); },
            { name = "p2"; ports = ( { name = "p1"; shared = true; } ); }, "p3" );
links = ( { ends = ["p1", "p2"]; mtu = 576; }, ["p2", "p3"] );
"""


def test_signalling_crosses_a_shared_port_and_a_link_smaller_than_its_messages(tmp_path):
    with Lab(tmp_path) as small:
        small.up(SMALL_AND_SHARED)
        assert lsp(small)["route"] == [P2, P3]
        nowhere = ",".join(f"192.0.2.{number}" for number in range(1, 64))
        ctl(small, f"add lsp long to {P3} path {P2},{nowhere}")
        await_lsp(small, "long", at=P2)  # which has read all of it, to refuse it
