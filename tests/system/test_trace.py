"""The decisions taken for live packets."""
import pytest

from harness.api import REFUSED, ApiError
from harness.packets import ipv4, tag, tagged
from harness.waiting import wait_until

CONFIG = """
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; }, { in = 103; } );
routes = ( { prefix = "203.0.113.0/24"; out = [400]; via = "10.0.2.2"; } );
vlans = ( { port = "west"; vid = 10; to = "east"; } );
"""


def traced(client):
    """The events of a trace, up to its end."""
    events = []
    while (event := client.event("trace", "trace-end"))["event"] == "trace":
        events.append(event)
    assert event["packets"] == len(events)
    return events


@pytest.mark.parametrize("labels, words", [
    ([100], ["100", "200", "east"]),
    ([103], ["103", "203.0.113.", "400", "east"]),
    ([999], ["999", "unknown-label"]),
], ids=["swap", "pop-and-route", "drop"])
def test_the_steps_tell_each_decision_in_order(rig, labels, words):
    rig.api.do("trace count 1")
    rig.west.send(ipv4(), *labels)
    event, = traced(rig.api)
    assert (event["worker"], event["port"], event["length"]) == (0, "west", 118)
    story = "\n".join(event["steps"])
    for word in words:
        assert word in story, event["steps"]
        story = story.split(word, 1)[1]
    rig.east.wire.drain()


@pytest.mark.parametrize("match, length", [
    ("port east", 214), ("label 103", 318), ("vid 10", 418), ("source 198.51.100.8", 514),
    ("destination 203.0.113.10", 618), ("port west label 100 destination 203.0.113.9", 718)])
def test_only_packets_that_match_are_traced(rig, match, length):
    rig.api.do(f"trace count 1 {match}")
    rig.west.send(ipv4(100))
    rig.east.send(ipv4(200))
    rig.west.send(ipv4(300), 103)
    rig.west.wire.send(tagged(tag(10), size=400))
    rig.west.send(ipv4(500, src="198.51.100.8"))
    rig.west.send(ipv4(600, dst="203.0.113.10"), 100)
    rig.west.send(ipv4(700), 100)
    for _ in range(7):
        rig.east.wire.receive()
    event, = traced(rig.api)
    assert event["length"] == length


def test_a_trace_ends_after_its_count_and_changes_no_packet(rig):
    rig.api.do("trace count 3")
    for _ in range(5):
        rig.expect_swap()
    assert len(traced(rig.api)) == 3
    assert rig.api.row("labels", {"in": 100})["packets"] == 5


def test_a_trace_ends_at_its_timeout(rig):
    rig.api.do("trace count 5 timeout 100ms")
    assert traced(rig.api) == []


def test_one_trace_runs_at_a_time_and_ends_when_its_client_leaves(rig):
    def started():
        try:
            return rig.api.do("trace count 1") == {}
        except ApiError:
            return False

    first = rig.router.connect()
    first.do("trace count 5 timeout 60")
    assert rig.api.refusal("trace count 1").code == REFUSED
    first.close()
    wait_until(started, "the first trace to end")
    rig.expect_swap()
    assert len(traced(rig.api)) == 1


def test_a_trace_on_an_unknown_port_is_refused(rig):
    assert "south" in rig.api.refusal("trace port south").message
