"""Clients that are too big, too slow or too many are refused or dropped, and delay nobody."""
import contextlib
import select
import socket

import pytest

from harness.api import REFUSED, ApiError, request
from harness.rig import SWAP
from harness.waiting import wait_until

CONFIG = SWAP
MEGABYTE = 1 << 20


def expect_others_to_be_served(rig):
    assert rig.api.row("labels", {"in": 100})["out"] == [200]
    rig.expect_swap()


def is_hung_up(client):
    poller = select.poll()
    poller.register(client.socket, select.POLLRDHUP)
    return bool(poller.poll(0))


def send_until_blocked(client, line):
    """Returns how many whole lines lsrd took before it stopped reading."""
    lines, sent = memoryview(line * 1000), 0
    while select.select([], [client.socket], [], 0.5)[1]:
        sent += client.socket.send(lines[sent % len(lines):])
        assert sent < 8 * MEGABYTE, "lsrd goes on reading although its answers pile up"
    return sent // len(line)


@pytest.fixture(scope="module", autouse=True)
def stalled(module_network):
    """Clients that stall from the start, so that their 30 s run during the other tests."""
    router = module_network.router().start("labels = ( { in = 100; } );")
    clients = {name: router.connect() for name in ["unfinished", "deaf", "idle"]}
    clients["unfinished"].socket.sendall(b'{"jsonrpc":')
    clients["deaf"].socket.sendall(request("describe", id=1) * 200)
    return clients


def test_a_request_just_under_the_limit_is_served(rig):
    client = rig.router.connect()
    client.socket.sendall(b" " * 990_000 + request("show.labels", id=1))
    assert len(client.read()["result"]["rows"]) == 1


@pytest.mark.parametrize("end", [b"", b"\n"], ids=["endless", "ended"])
def test_an_oversized_request_gets_an_error_and_is_dropped(rig, end):
    client = rig.router.connect()
    with contextlib.suppress(BrokenPipeError, ConnectionResetError):
        client.socket.sendall(b" " * (MEGABYTE + 100) + request("describe", id=1).strip() + end)
    assert client.read()["error"]["message"]
    assert client.read() is None
    expect_others_to_be_served(rig)


def test_an_unfinished_line_delays_nobody_and_is_not_run(rig):
    client = rig.router.connect()
    client.socket.sendall(request("del.label", {"in": 100}, id=1)[:-2])
    expect_others_to_be_served(rig)
    client.close()
    expect_others_to_be_served(rig)


def test_a_client_that_does_not_read_is_held_back_and_loses_no_answer(rig):
    client = rig.router.connect()
    taken = send_until_blocked(client, request("show.ports", id=1))
    expect_others_to_be_served(rig)
    assert all(len(client.read()["result"]["rows"]) == 2 for _ in range(taken))
    client.close()


def test_a_client_may_vanish_while_answers_are_on_their_way(rig):
    for _ in range(20):
        client = rig.router.connect()
        client.socket.sendall(request("subscribe", id=1) + request("describe", id=2) * 20)
        client.close()
    rig.api.do("add.label in 500")
    expect_others_to_be_served(rig)


def test_a_subscriber_that_does_not_read_is_dropped(rig):
    deaf = rig.router.connect()
    deaf.call("subscribe")
    changes = (request("add.label", {"in": 500}) + request("del.label", {"in": 500})) * 2500
    for _ in range(20):  # Of over 100 bytes each, 100,000 events pass 8 MB.
        rig.api.socket.sendall(changes)
        expect_others_to_be_served(rig)
    wait_until(lambda: is_hung_up(deaf), "the subscriber to be dropped")


def test_a_transaction_past_128_mb_is_refused_and_so_is_its_commit(rig):
    client = rig.router.connect()
    client.call("begin")
    for label in range(1000, 1140):
        client.socket.sendall(request("add.label", {"in": label}, id=1)[:-2] + b" " * 990_000
                              + b"}\n")
    answers = [client.read() for _ in range(140)]
    assert "result" in answers[120] and "error" in answers[-1]
    assert client.refusal("commit").code == REFUSED
    assert len(rig.api.show("labels")) == 1


def test_client_257_is_refused_until_another_leaves(network):
    def admitted():
        with contextlib.suppress(ApiError, OSError, AssertionError):
            return router.connect().call("show.router")

    router = network.router().start("")
    clients = [router.connect() for _ in range(255)]
    assert all(client.call("show.router") for client in clients)
    extra = router.connect()
    assert "too many" in extra.read()["error"]["message"]
    assert extra.read() is None
    clients[0].socket.shutdown(socket.SHUT_RDWR)
    wait_until(admitted, "room for another client")


def test_stalled_clients_are_dropped_after_30_s_but_idle_ones_are_not(stalled):
    for name in ["unfinished", "deaf"]:
        wait_until(lambda: is_hung_up(stalled[name]), f"the {name} client to be dropped", 40)
    assert stalled["idle"].row("labels")["in"] == 100
