"""What one real lsrd does with Paths and Resvs: sound ones, unmet ones and malformed ones."""
import struct

import pytest

from harness import rsvp
from harness.packets import Label, ipv4
from harness.rig import ROUTER_ID
from harness.rsvp import Object, changed, encode, route
from harness.transit import EAST, HERE, OUT, OUT_LABEL, RATE, WEST, Lsp, Transit

CONFIG = "rsvp = {};"
RIG_OPTIONS = {"ports": {"west": "", "east": 'bandwidth = "100M"; mtu = 1400;'}}


@pytest.fixture
def transit(rig):
    return Transit(rig)


def test_a_path_reserves_nothing_and_its_resv_takes_bandwidth_and_a_label(transit):
    lsp = Lsp()
    transit.pass_path(lsp)
    assert transit.held() == (0, 0)
    transit.east.send(rsvp.RESV, lsp.resv)
    resv = transit.west.expect(rsvp.RESV, lsp.session)
    assert resv[rsvp.HOP] == rsvp.hop(HERE, 42)  # RFC 2205 appendix A.2
    assert (resv.ip.dst, resv.bits(rsvp.FLOWSPEC)) == (WEST, RATE)
    assert transit.held() == (1, RATE)
    transit.rig.west.send(ipv4(), resv.word(rsvp.LABEL))
    transit.east.expect_data(ipv4(), Label(OUT_LABEL, 63))


@pytest.mark.parametrize("label, stack", [(rsvp.IMPLICIT_NULL, []), (0, [Label(0, 63)])])
def test_implicit_null_pops_and_explicit_null_is_sent(transit, label, stack):
    lsp = Lsp()
    lsp.resv = changed(lsp.resv, rsvp.word(rsvp.LABEL, label))
    transit.rig.west.send(ipv4(), transit.set_up(lsp).word(rsvp.LABEL))
    transit.east.expect_data(ipv4(ttl=64 if stack else 63), *stack)


def test_the_adspec_counts_the_hop_and_takes_the_least_bandwidth_and_mtu(transit):
    assert transit.pass_path(Lsp()).adspec == (2, 100e6, 1400)
    assert transit.pass_path(Lsp(RATE, rsvp.adspec(5, 20e6, 1300))).adspec == (6, 20e6, 1300)


@pytest.mark.parametrize("flags, style", [(0, rsvp.FIXED_FILTER),
                                          (rsvp.SHARING_DESIRED, rsvp.SHARED_EXPLICIT)])
def test_the_egress_answers_in_the_style_asked_for(transit, flags, style):
    lsp = Lsp(RATE, rsvp.attribute(flags=flags), to=ROUTER_ID)
    transit.west.send(rsvp.PATH, lsp.path)
    resv = transit.west.expect(rsvp.RESV, lsp.session)
    assert (resv.word(rsvp.STYLE), resv.word(rsvp.LABEL)) == (style, rsvp.IMPLICIT_NULL)
    assert (resv.bits(rsvp.FLOWSPEC), resv[rsvp.FILTER].body) == (RATE, rsvp.sender().body)


def test_both_recorded_routes_gain_this_router_and_the_resvs_its_label(transit):
    lsp = Lsp(RATE, rsvp.attribute(flags=rsvp.RECORD_LABELS | rsvp.SHARING_DESIRED),
              route(WEST, number=rsvp.RRO))
    assert transit.pass_path(lsp).steps(rsvp.RRO) == [OUT, WEST]
    label = struct.pack("!BBBBI", 3, 8, 1, 1, OUT_LABEL)
    transit.east.send(rsvp.RESV, [*lsp.resv, route(EAST, label, number=rsvp.RRO)])
    resv = transit.west.expect(rsvp.RESV, lsp.session)
    assert resv.steps(rsvp.RRO) == [HERE, resv.word(rsvp.LABEL), EAST, OUT_LABEL]


def test_a_loose_hop_is_reached_by_routing(transit):
    transit.rig.api.do(f"add.route prefix {rsvp.TAIL}/32 via {EAST}")
    path = transit.pass_path(Lsp(RATE, route(HERE, rsvp.loose(rsvp.TAIL))))
    # RFC 3209 section 4.3.4.1, step 6: the next router must find itself first.
    assert path[rsvp.ERO] == route(EAST, rsvp.loose(rsvp.TAIL))


def test_unknown_classes_are_dropped_or_passed_on_by_their_number(transit):
    """RFC 2205 section 3.10."""
    null, dropped, kept = (Object(number, 9, b"abcdefgh") for number in (0, 0xb0, 0xf0))
    path = transit.pass_path(Lsp(RATE, null, dropped, kept))
    assert (path.all(0xb0), path.all(0xf0)) == ([], [kept])


def test_a_checksum_of_zero_means_none(transit):
    lsp = Lsp()
    message = encode(rsvp.PATH, lsp.path)
    transit.west.send_bytes(message[:2] + bytes(2) + message[4:], rsvp.TAIL)
    assert transit.east.expect(rsvp.PATH)[rsvp.SESSION] == lsp.session


def test_a_path_tear_goes_on_and_frees_everything(transit):
    lsp = Lsp()
    transit.set_up(lsp)
    transit.west.send(rsvp.PATH_TEAR, lsp.path_tear)
    tear = transit.east.expect(rsvp.PATH_TEAR, lsp.session)
    assert (tear.ip.dst, tear.router_alert, tear[rsvp.SENDER]) == (rsvp.TAIL, True, rsvp.sender())
    transit.expect_held(0, 0)
    transit.expect_no_sessions()


def test_a_resv_tear_goes_on_and_leaves_the_path_for_the_next_resv(transit):
    lsp = Lsp()
    transit.set_up(lsp)
    transit.east.send(rsvp.RESV_TEAR, lsp.resv_tear)
    assert transit.west.expect(rsvp.RESV_TEAR, lsp.session)[rsvp.FILTER].body == rsvp.sender().body
    transit.expect_held(0, 0)
    transit.east.send(rsvp.RESV, lsp.resv)
    transit.expect_held(1, RATE)


def test_a_path_tear_from_another_hop_removes_nothing(transit):
    """RFC 2205 section 3.1.5."""
    lsp = Lsp()
    transit.set_up(lsp)
    transit.west.send(rsvp.PATH_TEAR, changed(lsp.path_tear, rsvp.hop("10.0.1.3")))
    transit.pass_path(Lsp())
    assert transit.held() == (1, RATE)


def test_a_path_that_is_not_refreshed_is_torn_down(transit):
    lsp = Lsp()
    transit.set_up(lsp)
    transit.west.send(rsvp.PATH, changed(lsp.path, rsvp.word(rsvp.TIME_VALUES, 100)))
    transit.east.expect(rsvp.PATH_TEAR, lsp.session)
    transit.expect_held(0, 0)
    transit.expect_no_sessions()


def test_a_path_error_is_passed_upstream_unchanged(transit):
    lsp, error = Lsp(), rsvp.error(rsvp.TAIL, 24, 5)
    transit.pass_path(lsp)
    transit.east.send(rsvp.PATH_ERROR, [lsp.session, error, rsvp.sender(), rsvp.traffic(RATE)])
    assert transit.west.expect(rsvp.PATH_ERROR, lsp.session)[rsvp.ERROR] == error


def test_lsps_of_one_session_share_their_bandwidth(transit):
    """RFC 3209 section 2.5."""
    old = Lsp(60e6)
    new = Lsp(80e6, session=old.session, id=2)
    transit.set_up(old)
    transit.pass_path(new)
    transit.east.send(rsvp.RESV, [*new.resv, old.resv[5], rsvp.word(rsvp.LABEL, OUT_LABEL + 1)])
    transit.expect_held(2, 80e6)


def test_only_a_stronger_set_up_priority_preempts(transit):
    """RFC 3209 section 4.7.3."""
    weak = Lsp(60e6, rsvp.attribute(7, 4))
    transit.set_up(weak)
    assert transit.refusal(Lsp(70e6, rsvp.attribute(4, 0))).error == (1, 2)
    assert transit.held() == (1, 60e6)
    strong = Lsp(70e6, rsvp.attribute(3, 3))
    transit.pass_path(strong)
    transit.east.send(rsvp.RESV, strong.resv)
    assert transit.west.expect(rsvp.PATH_ERROR, weak.session).error == (2, 5)
    transit.expect_held(1, 70e6)


# RFC 2205 appendix B, and RFC 3209 sections 4.2.4, 4.3.4.1 and 4.4.4.
UNMET_PATHS = {
    "too much bandwidth": (rsvp.traffic(101e6), 1, 2),
    "an unknown class": (Object(99, 3, bytes(4)), 13, 99 << 8 | 3),
    "an unknown C-Type": (Object(rsvp.LABEL_REQUEST, 9, bytes(4)), 14, 19 << 8 | 9),
    "a negative rate": (rsvp.traffic(-8), 21, 4),
    "a rate that is no number": (rsvp.traffic(float("nan")), 21, 4),
    "an empty route": (route(), 24, 1),
    "an unknown subobject": (route(HERE, b"\x63\x04\0\0"), 24, 1),
    "a strict hop that is not adjacent": (route(HERE, "10.9.9.9"), 24, 2),
    "a loose hop without a route": (route(HERE, rsvp.loose("10.9.9.9")), 24, 3),
    "a route that begins elsewhere": (route("10.9.9.9", EAST), 24, 4),
    "no route beyond the last hop": (route(HERE), 24, 5),
    "a loop": (route(WEST, OUT, number=rsvp.RRO), 24, 7),
}


@pytest.mark.parametrize("case", UNMET_PATHS)
def test_a_path_that_cannot_be_met_gets_the_rfcs_error_and_goes_no_further(transit, case):
    fault, code, value = UNMET_PATHS[case]
    error = transit.refusal(Lsp(RATE, fault))
    assert (error.error, error.ip.dst, error[rsvp.SENDER]) == ((code, value), WEST, rsvp.sender())
    assert error[rsvp.ERROR].body[:4] in map(rsvp.address, (HERE, OUT, ROUTER_ID))
    assert (transit.east.drain(), transit.held()) == ([], (0, 0))


def test_the_egress_refuses_a_payload_that_it_cannot_carry(transit):
    lsp = Lsp(RATE, rsvp.word(rsvp.LABEL_REQUEST, 0x809b), to=ROUTER_ID)
    assert transit.refusal(lsp).error == (24, 10)
    assert transit.held() == (0, 0)


# RFC 2205 appendix B, and RFC 3209 section 4.1.1.1.
UNMET_RESVS = {
    "too much bandwidth": (rsvp.flowspec(101e6), 1, 2),
    "no such session": (rsvp.session(65000), 3, 0),
    "no such sender": (rsvp.sender(9, rsvp.FILTER), 4, 0),
    "an unknown style": (rsvp.word(rsvp.STYLE, 0x1f), 6, 0),
    "an unknown class": (Object(99, 3, bytes(4)), 13, 99 << 8 | 3),
    "an unknown service": (rsvp.flowspec(RATE, service=77), 21, 2),
    "a rate that is no number": (rsvp.flowspec(float("nan")), 21, 3),
    "a reserved label": (rsvp.word(rsvp.LABEL, 7), 24, 6),
    "a label of 21 bits": (rsvp.word(rsvp.LABEL, 1 << 20), 24, 6),
}


@pytest.mark.parametrize("case", UNMET_RESVS)
def test_a_resv_that_cannot_be_met_gets_the_rfcs_error_and_reserves_nothing(transit, case):
    fault, code, value = UNMET_RESVS[case]
    lsp = Lsp(100e6)
    transit.pass_path(lsp)
    if case == "too much bandwidth":
        transit.set_up(Lsp())
    before = transit.held()
    transit.east.send(rsvp.RESV, changed(lsp.resv, fault))
    error = transit.east.expect(rsvp.RESV_ERROR)
    assert (error.error, error.ip.dst) == ((code, value), EAST)
    assert rsvp.RESV not in [message.type for message in transit.west.drain()]
    assert transit.held() == before


def malformed_paths():
    path = Lsp().path
    whole = encode(rsvp.PATH, path)

    def with_(fault):
        return encode(rsvp.PATH, changed(path, fault))

    return {
        "half a header": whole[:4],
        "version 2": encode(rsvp.PATH, path, version=2),
        "a wrong checksum": whole[:-1] + b"\x01",
        "a length beyond the packet": encode(rsvp.PATH, path, length=len(whole) + 4),
        "a length within the header": encode(rsvp.PATH, path, length=4),
        "an object of no length": encode(rsvp.PATH, [*path, b"\0\0\xf0\x01"]),
        "an object of odd length": encode(rsvp.PATH, [*path, b"\0\x06\xf0\x01abcd"]),
        "an object beyond the message": encode(rsvp.PATH, [*path, b"\0\x40\xf0\x01abcd"]),
        "a short session": with_(Object(rsvp.SESSION, 7, bytes(4))),
        "a short token bucket": with_(Object(rsvp.TSPEC, 2, rsvp.traffic(RATE).body[:16])),
        "a short adspec": with_(Object(rsvp.ADSPEC, 2, rsvp.adspec().body[:20])),
        "a name beyond its object": with_(Object(rsvp.ATTRIBUTE, 7, b"\x07\x07\0\xc8name")),
        "a subobject of no length": with_(route(HERE, b"\x01\0\0\0")),
        "a subobject beyond its route": with_(route(HERE, b"\x01\x40\0\0")),
        "a bundle within a bundle": encode(rsvp.BUNDLE, [encode(rsvp.BUNDLE, [whole])]),
        **{f"no class {number}": encode(rsvp.PATH, changed(path, without=number))
           for number in (rsvp.SESSION, rsvp.HOP, rsvp.TIME_VALUES, rsvp.TSPEC)},
    }


MALFORMED = malformed_paths()


@pytest.mark.parametrize("case", MALFORMED)
def test_a_malformed_path_is_dropped_and_counted_without_an_answer(transit, case):
    transit.rig.router.allow_log("rsvp-|RSVP")
    transit.west.send_bytes(MALFORMED[case], rsvp.TAIL)
    transit.rig.expect_drops({"rsvp-bad-checksum" if "checksum" in case else "rsvp-malformed": 1})
    assert transit.west.drain() + transit.east.drain() == []
    assert transit.rig.api.show("rsvp.sessions") == []
