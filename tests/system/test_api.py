"""The JSON-RPC protocol, its values, paging, events and description."""
import socket
import stat

import pytest

from harness.api import BAD_PARAMETERS, NOT_A_REQUEST, NOT_JSON, UNKNOWN_METHOD, request
from harness.packets import ipv4
from harness.rig import SWAP

CONFIG = 'hostname = "p1";' + SWAP


def test_the_socket_has_mode_0660(rig):
    assert stat.S_IMODE(rig.router.socket_path.stat().st_mode) == 0o660


def test_pipelined_requests_are_answered_in_order_and_notifications_not_at_all(rig):
    client, ids = rig.router.connect(), [7, "seven", 0, *range(100, 300)]
    client.socket.sendall(request("add.label", {"in": 500}) + request("no.such.method")
                          + b"".join(request("show.labels", {"in": 500}, id=id) for id in ids))
    answers = [client.read() for _ in ids]
    assert [answer["id"] for answer in answers] == ids
    assert all(len(answer["result"]["rows"]) == 1 for answer in answers)


def test_a_request_may_come_in_pieces_and_end_in_crlf(rig):
    client = rig.router.connect()
    for byte in request("show.router", id=1).replace(b"\n", b"\r\n"):
        client.socket.sendall(bytes([byte]))
        rig.api.call("show.router")
    assert client.read()["result"]["rows"][0]["hostname"] == "p1"


def test_a_client_that_has_finished_sending_still_gets_its_answers(rig):
    client = rig.router.connect()
    client.socket.sendall(request("describe", id=1) * 50)
    client.socket.shutdown(socket.SHUT_WR)
    assert len(list(iter(client.read, None))) == 50


@pytest.mark.parametrize("line, code", [
    (b"show labels", NOT_JSON),
    (b'{"jsonrpc":"2.0","id":1,"method":"show.labels"', NOT_JSON),
    (b'{"jsonrpc":"2.0","id":1,"method":"\xff\xfe"}', NOT_JSON),
    (b'{"jsonrpc":"2.0","id":1,"method":"describe"}\0trailing', NOT_JSON),
    (b"[" * 100000, NOT_JSON),
    (b"42", NOT_A_REQUEST),
    (b'{"jsonrpc":"2.0","id":1}', NOT_A_REQUEST),
    (b'{"jsonrpc":"2.0","id":1,"method":7}', NOT_A_REQUEST),
    (b'{"jsonrpc":"1.0","id":1,"method":"describe"}', NOT_A_REQUEST),
    (b'[{"jsonrpc":"2.0","id":1,"method":"describe"}]', NOT_A_REQUEST),
    (b'{"jsonrpc":"2.0","id":1,"method":"show.nothing"}', UNKNOWN_METHOD),
    (b'{"jsonrpc":"2.0","id":1,"method":"' + "é".encode() * 5000 + b'"}', UNKNOWN_METHOD),
    (b'{"jsonrpc":"2.0","id":1,"method":"add.label","params":[500]}', BAD_PARAMETERS),
], ids=lambda value: repr(value[-24:]) if isinstance(value, bytes) else "")
def test_a_malformed_line_gets_its_error_and_the_connection_goes_on(rig, line, code):
    client = rig.router.connect()
    client.socket.sendall(line + b"\n")
    error = client.read()["error"]
    assert error["code"] == code and error["message"]
    assert client.row("router")["hostname"] == "p1"


def test_a_value_may_be_of_its_json_type_or_as_a_person_types_it(rig):
    rig.api.call("add.label", {"in": 500, "out": [300, 201], "via": "10.0.2.2",
                               "bandwidth": 2_500_000_000, "burst": 65536})
    rig.api.do("add.label in 501 out 300,201 via 10.0.2.2 bandwidth 2.5G burst 64k")
    natural, typed = (rig.api.row("labels", {"in": label}) for label in (500, 501))
    assert typed == {**natural, "in": 501}
    assert (typed["out"], typed["bandwidth"], typed["burst"]) == ([300, 201], 2_500_000_000, 65536)


def test_set_changes_only_the_keys_given_and_null_restores_a_default(rig):
    rig.api.do("set.label in 100 bandwidth 10M")
    rig.expect_swap()
    rig.api.call("set.label", {"in": 100, "out": None})
    rig.west.send(ipv4(), 100)
    rig.east.expect(ipv4(ttl=63))
    assert rig.api.row("labels")["bandwidth"] == 10_000_000


def test_one_entry_of_a_counted_run_can_be_changed_or_deleted(rig):
    assert rig.api.do("add.label in 500 out 16,600 via 10.0.2.2 count 5") == {"changed": 5}
    rig.api.do("del.label in 501")
    rig.api.do("set.label in 503 out 999")
    assert {row["in"]: row["out"] for row in rig.api.show("labels")} == {
        100: [200], 500: [16, 600], 502: [16, 602], 503: [999], 504: [16, 604]}


def test_a_page_has_at_most_1000_rows_and_the_pages_have_each_row_once(rig):
    rig.api.do("add.label in 1000 count 2500")
    page = rig.api.call("show.labels")
    assert len(page["rows"]) == 1000 and "next" in page
    assert [row["in"] for row in rig.api.show("labels")] == [100, *range(1000, 3500)]


@pytest.mark.parametrize("kinds, command", [
    ("routes", "add.route prefix 100.64.0.0/24 via 10.0.2.2 count 20"),
    ("vlans", "add.vlan port west vid 1 to east count 20"),
    ("ports", "add.port name north type memif device north.sock"),
    ("neighbors", "add.neighbor address 10.0.1.3 mac 02:00:00:00:01:03")])
def test_small_pages_add_up_to_the_whole_table(rig, kinds, command):
    rig.api.do(command)
    assert len(rig.api.call(f"show.{kinds}", {"limit": 2})["rows"]) == 2
    assert rig.api.show(kinds, {"limit": 2}) == rig.api.show(kinds)


def test_a_filter_finds_its_rows_beyond_empty_pages(rig):
    rig.api.do("add.label in 1000 count 60000")
    rig.api.do("add.label in 90000 via 10.0.1.2")
    assert rig.api.call("show.labels", {"via": "10.0.1.2"})["rows"] == []
    assert rig.api.row("labels", {"via": "10.0.1.2"})["in"] == 90000


def test_a_cursor_outlasts_the_deletion_of_its_row(rig):
    rig.api.do("add.label in 1000 count 10")
    cursor = rig.api.call("show.labels", {"limit": 4})["next"]
    rig.api.do("del.label in 1001 count 3")
    assert [row["in"] for row in rig.api.show("labels", {"after": cursor})] == [*range(1004, 1010)]


def test_subscribers_hear_of_each_change_but_not_of_refused_ones(rig):
    listener = rig.router.connect()
    listener.call("subscribe")
    rig.api.refusal("add.label in 100")
    for command, counts in [("add.label in 500 count 3", (3, 0, 0)),
                            ("set.label in 100 out 201", (0, 1, 0)),
                            ("del.label in 500 count 2", (0, 0, 2))]:
        rig.api.do(command)
        event = listener.event("change")
        assert (event["kind"], event["added"], event["changed"], event["deleted"]) == (
            "label", *counts)
    listener.close()


def test_describe_covers_every_key_of_every_row(rig):
    rig.api.do("add.switchlet name gold labels 1000-1999 bandwidth 1M")
    rig.api.do("add.route prefix 100.64.0.0/24 out 400 via 10.0.2.2 bandwidth 1M")
    rig.api.do("add.vlan port west vid 1 to east swap 2")
    description = rig.api.call("describe")
    assert description["hostname"] == "p1"
    commands = {command["method"]: command for command in description["commands"]}
    assert all(command["help"] for command in commands.values())
    for kinds in "ports neighbors switchlets labels routes vlans drops workers router".split():
        columns = {column["name"] for column in commands[f"show.{kinds}"]["columns"]}
        assert set() < {key for row in rig.api.show(kinds) for key in row} <= columns
