"""Changes that apply whole or not at all."""
import itertools

import pytest

from harness.api import REFUSED
from harness.rig import SWAP

CONFIG = SWAP
NORTH = "add.port name north type tap device dev3 address 10.0.3.1/24"


def queue(client, *commands):
    client.call("begin")
    for command in commands:
        assert client.do(command) == {}


def test_nothing_applies_until_the_commit(rig):
    client = rig.router.connect()
    queue(client, "set.label in 100 out 201", "add.label in 101 out 202 via 10.0.2.2")
    assert rig.api.row("labels")["out"] == [200]
    rig.expect_swap()
    assert client.call("commit") == {"changed": 2}
    rig.expect_swap(100, 201)
    rig.expect_swap(101, 202)


def test_the_order_of_the_changes_does_not_matter(rig):
    commands = ["add.port name north type memif device north.sock address 10.0.3.1/24",
                "add.switchlet name gold labels 1000-1999 ports west,north",
                "add.label in 1000 via 10.0.3.2 switchlet gold"]
    outcomes = []
    for order in itertools.permutations(commands):
        queue(rig.api, *order)
        assert rig.api.call("commit") == {"changed": 3}
        outcomes.append(rig.router.state())
        rig.api.call("reload")
    assert outcomes == [outcomes[0]] * 6


def test_only_the_final_state_is_judged(rig):
    """The port is renumbered from under its label and neighbour, which follow."""
    queue(rig.api, "set.port name east address 10.0.9.1/24", "del.neighbor address 10.0.2.2",
          "set.label in 100 via 10.0.9.2", f"add.neighbor address 10.0.9.2 mac {rig.east.peer_mac}")
    rig.api.call("commit")
    rig.router.wait_for_port("east")
    rig.expect_swap()


def test_an_entry_may_be_deleted_and_added_in_one_transaction(rig):
    queue(rig.api, "del.label in 100", "add.label in 100 out 201 via 10.0.2.2")
    rig.api.call("commit")
    rig.expect_swap(100, 201)


@pytest.mark.parametrize("fault", [
    "add.label in 500 via 10.0.9.2", "del.label in 500",
    "add.port name south type af_packet device nosuch"])
def test_one_fault_undoes_all_and_its_position_is_told(rig, fault):
    before = rig.router.state()
    queue(rig.api, NORTH, "set.label in 100 out 201", "set.router router-id 10.255.0.9",
          fault, "add.route prefix 100.64.0.0/24 via 10.0.3.2")
    error = rig.api.refusal("commit")
    assert (error.code, error.data["change"]) == (REFUSED, 4)
    assert rig.router.state() == before
    rig.expect_swap()
    assert rig.api.do("add.label in 500") == {"changed": 1}


def test_a_commit_is_judged_against_what_others_did_meanwhile(rig):
    client = rig.router.connect()
    queue(client, "add.label in 500", "add.label in 501")
    rig.api.do("add.label in 501")
    assert client.refusal("commit").data["change"] == 2
    assert [row["in"] for row in rig.api.show("labels")] == [100, 501]


def test_abort_discards_the_queue(rig):
    queue(rig.api, "del.label in 100")
    assert rig.api.call("abort") == {}
    queue(rig.api)
    assert rig.api.call("commit") == {"changed": 0}
    rig.expect_swap()


def test_closing_the_connection_discards_the_queue(rig):
    client = rig.router.connect()
    queue(client, "del.label in 100")
    client.close()
    assert rig.router.connect().row("labels")["in"] == 100
    rig.expect_swap()


def test_transactions_do_not_nest_and_a_commit_needs_a_begin(rig):
    client = rig.router.connect()
    assert "begin" in client.refusal("commit").message
    client.call("begin")
    assert client.refusal("begin").code == REFUSED
