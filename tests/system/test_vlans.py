"""Ethernet switching on port, VLAN and destination MAC."""
import pytest

from harness.packets import (BROADCAST, DOT1AD, MPLS, Label, ethernet, ipv4, padded, stack, tag,
                             tagged)

RIG_OPTIONS = {"ports": {"west": "", "east": "", "north": ""}, "mtu": 1600}
CONFIG = """
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; } );
vlans = ( { port = "west"; vid = 10; mac = "02:00:00:00:00:cc"; to = "east"; } );
"""
OTHER = "02:00:00:00:00:ce"


def service(vid, priority=0):
    return tag(vid, priority, DOT1AD)


@pytest.mark.parametrize("keys, before, after", [
    ("vid 1", [tag(1, 3)], [tag(1, 3)]),
    ("vid 4094", [service(4094), tag(7)], [service(4094), tag(7)]),
    ("vid 20 pop 1", [tag(20)], []),
    ("vid 20 pop 1", [service(20), tag(7, 2)], [tag(7, 2)]),
    ("vid 20 inner-vid 7 pop 2", [service(20), tag(7)], []),
    ("vid 20 swap 30", [tag(20, 5)], [tag(30, 5)]),
    ("vid 20 swap 30", [service(20, 5), tag(7)], [service(30, 5), tag(7)]),
    ("vid 20 swap 30 tpid 802.1ad", [tag(20)], [service(30)]),
    ("vid 20 swap 30 tpid 802.1q", [service(20)], [tag(30)]),
    ("push 40", [], [tag(40)]),
    ("vid 20 push 40", [service(20, 6)], [tag(40, 6), service(20, 6)]),
    ("vid 20 push 40 tpid 802.1ad", [tag(20, 6)], [service(40, 6), tag(20, 6)]),
    ("vid 20 pop 1 push 40", [tag(20, 6)], [tag(40, 6)]),
    ("vid 20 inner-vid 7 pop 1 swap 30", [service(20), tag(7, 1)], [tag(30, 1)]),
    ("vid 20 swap 30 push 40 tpid 802.1ad", [tag(20, 2)], [service(40, 2), tag(30, 2)]),
], ids=lambda value: value if isinstance(value, str) else "")
def test_tags_are_popped_then_swapped_then_pushed(rig, keys, before, after):
    rig.api.do(f"add.vlan port west to east {keys}")
    rig.west.wire.send(tagged(*before))
    rig.east.expect_frame(tagged(*after))


def test_a_frame_that_a_pop_makes_short_is_padded(rig):
    rig.api.do("add.vlan port west to east vid 20 pop 1")
    rig.west.wire.send(tagged(tag(20), size=42))
    rig.east.expect_frame(padded(tagged(size=42)))


def test_port_vid_and_mac_must_all_match(rig):
    rig.west.wire.send(tagged(tag(10)))
    rig.east.expect_frame(tagged(tag(10)))
    rig.west.wire.send(tagged(tag(11)), tagged(tag(10), mac=OTHER))
    rig.east.wire.send(tagged(tag(10)))
    rig.expect_dropped("unknown-vlan", 3)


def test_the_most_specific_entry_wins_and_inner_vid_counts_for_more_than_mac(rig):
    matches = [f"inner-vid 7 mac {OTHER}", "inner-vid 7", f"mac {OTHER}", ""]
    for number, match in enumerate(matches):
        rig.api.do(f"add.vlan port west vid 20 {match} to north swap {100 + number}")
    for number, match in enumerate(matches):
        rig.west.wire.send(tagged(tag(20), tag(7), mac=OTHER))
        rig.north.expect_frame(tagged(tag(100 + number), tag(7), mac=OTHER))
        rig.api.do(f"del.vlan port west vid 20 {match}")


def test_an_entry_without_a_mac_takes_broadcasts(rig):
    rig.api.do("add.vlan port west vid 20 to east")
    rig.west.wire.send(tagged(tag(20), mac=BROADCAST))
    rig.east.expect_frame(tagged(tag(20), mac=BROADCAST))


def test_a_tagged_frame_goes_to_the_vlan_table_even_with_the_ports_own_mac(rig):
    rig.api.do("add.vlan port west vid 20 to north")
    frame = ethernet(rig.west.mac, rig.west.peer_mac, MPLS, stack(100) + ipv4(), tag(20))
    rig.west.wire.send(frame)
    rig.north.expect_frame(frame)


def test_an_untagged_entry_does_not_take_frames_for_the_router(rig):
    rig.api.do("add.vlan port west to north")
    rig.west.send(ipv4(), 100)
    rig.east.expect(ipv4(), Label(200, 63))
    rig.expect_silence()


def test_a_port_without_an_address_switches_untagged_broadcasts(rig):
    rig.api.call("del.neighbor", {"address": rig.north.peer})
    rig.api.call("set.port", {"name": "north", "address": None})
    rig.api.do("add.vlan port north to east")
    rig.router.wait_for_port("north")
    rig.north.wire.send(tagged(mac=BROADCAST))
    rig.east.expect_frame(tagged(mac=BROADCAST))


def test_count_steps_the_mac_or_else_the_vid(rig):
    rig.api.do("add.vlan port west vid 20 mac 02:00:00:00:00:ff to east count 2")
    rig.api.do("add.vlan port west vid 30 to east count 2")
    for frame in [tagged(tag(20), mac="02:00:00:00:01:00"), tagged(tag(31))]:
        rig.west.wire.send(frame)
        rig.east.expect_frame(frame)
    rig.west.wire.send(tagged(tag(20), mac="02:00:00:00:01:01"), tagged(tag(21)), tagged(tag(32)))
    rig.expect_dropped("unknown-vlan", 3)
