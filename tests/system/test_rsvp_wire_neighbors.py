"""What holds between RSVP neighbours: Hello, refresh reduction and authentication."""
import hmac
import struct

import pytest

from harness import rsvp
from harness.rsvp import INTEGRITY, Object, changed, encode
from harness.transit import RATE, Lsp, Transit

CONFIG = "rsvp = {};"
HELLO, MESSAGE_ID, ACK, ID_LIST, CHALLENGE = 22, 23, 24, 25, 64
CHALLENGE_TYPE, RESPONSE_TYPE = 25, 26  # RFC 3097 section 2
CAPABLE, ACK_DESIRED, NACK, HELLO_ACK = 1, 1, 2, 2
EPOCH, KEY_ID, SECRET = 0xabcdef, 7, "open-sesame"
ALGORITHMS = {"hmac-md5": "md5", "hmac-sha-1": "sha1", "hmac-sha-256": "sha256"}


@pytest.fixture
def transit(rig):
    return Transit(rig)


def identifier(number, kind=MESSAGE_ID, flags=0, c_type=1):
    return Object(kind, c_type, struct.pack("!II", flags << 24 | EPOCH, number))


def send_path(transit, objects, number, flags=0):
    transit.west.send_bytes(encode(rsvp.PATH, [identifier(number, flags=flags), *objects],
                                   flags=CAPABLE), rsvp.TAIL)


def hello(instance):
    return [Object(HELLO, 1, struct.pack("!II", instance, 0))]


def test_a_hello_request_is_acknowledged_with_its_instance(transit):
    """RFC 3209 section 5.3."""
    transit.west.send(rsvp.HELLO, hello(1234))
    while (answer := transit.west.expect(rsvp.HELLO))[HELLO].c_type != HELLO_ACK:
        pass
    own, reflected = struct.unpack("!II", answer[HELLO].body)
    assert (own != 0, reflected, answer.ip.ttl) == (True, 1234, 1)


def test_a_neighbor_with_a_new_instance_loses_its_lsps(transit):
    """RFC 3209 section 5.3."""
    lsp = Lsp()
    transit.set_up(lsp)
    transit.west.send(rsvp.HELLO, hello(1234))
    transit.west.send(rsvp.HELLO, hello(5678))
    transit.east.expect(rsvp.PATH_TEAR, lsp.session)
    transit.expect_held(0, 0)


def test_a_message_that_asks_for_it_is_acknowledged(transit):
    """RFC 2961 section 4.5."""
    send_path(transit, Lsp().path, 5, ACK_DESIRED)
    assert transit.west.expect(rsvp.ACK).all(ACK) == [identifier(5, ACK)]


def test_a_path_with_an_older_message_id_is_ignored(transit):
    """RFC 2961 section 4.5. The numbers wrap."""
    lsp = Lsp()
    for number, bits in (2**32 - 1, RATE), (2**32 - 2, 2 * RATE), (1, 3 * RATE):
        send_path(transit, changed(lsp.path, rsvp.traffic(bits)), number)
        if bits != 2 * RATE:
            while (seen := transit.east.expect(rsvp.PATH).bits(rsvp.TSPEC)) != bits:
                assert seen == RATE


def test_a_summary_gets_a_nack_only_for_what_is_unknown(transit):
    """RFC 2961 section 5.4."""
    send_path(transit, Lsp().path, 5)
    transit.east.expect(rsvp.PATH)
    summary = Object(ID_LIST, 1, struct.pack("!III", EPOCH, 5, 6))
    transit.west.send_bytes(encode(rsvp.SUMMARY, [summary], flags=CAPABLE))
    assert transit.west.expect(rsvp.ACK).all(ACK) == [identifier(6, ACK, c_type=NACK)]


def test_each_message_of_a_bundle_counts(transit):
    """RFC 2961 section 3.4."""
    lsps = Lsp(), Lsp()
    transit.west.send_bytes(encode(rsvp.BUNDLE, [encode(rsvp.PATH, lsp.path) for lsp in lsps],
                                   flags=CAPABLE))
    for lsp in lsps:
        assert transit.east.expect(rsvp.PATH, lsp.session).router_alert


def signed(type, objects, sequence, digest="sha256", key_id=KEY_ID, secret=SECRET):
    """RFC 2747 section 4.1."""
    blank = bytes(hmac.new(b"", digestmod=digest).digest_size)
    integrity = Object(INTEGRITY, 1, struct.pack("!BxxxIQ", 0x80, key_id, sequence) + blank)
    message = encode(type, [integrity, *objects])
    message = message[:2] + bytes(2) + message[4:]
    return message[:28] + hmac.digest(secret.encode(), message, digest) + message[28 + len(blank):]


def add_key(transit, algorithm="hmac-sha-256", handshake="false"):
    transit.rig.api.do(f"set.rsvp integrity-handshake {handshake}")
    transit.rig.api.do(f"add.rsvp-key id {KEY_ID} algorithm {algorithm} secret {SECRET}")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_signed_path_is_accepted_and_signed_anew(transit, algorithm):
    add_key(transit, algorithm)
    transit.west.send_bytes(signed(rsvp.PATH, Lsp().path, 100, ALGORITHMS[algorithm]), rsvp.TAIL)
    path = transit.east.expect(rsvp.PATH)
    integrity, = path.all(INTEGRITY)
    digest = integrity.body[16:]
    blank = (path.bytes[:2] + bytes(2) + path.bytes[4:]).replace(digest, bytes(len(digest)))
    assert (path.objects[0], int.from_bytes(integrity.body[2:8], "big")) == (integrity, KEY_ID)
    assert digest == hmac.digest(SECRET.encode(), blank, ALGORITHMS[algorithm])


@pytest.mark.parametrize("reason, make", {
    "rsvp-unauthenticated": lambda path: encode(rsvp.PATH, path),
    "rsvp-unknown-key": lambda path: signed(rsvp.PATH, path, 101, key_id=KEY_ID + 1),
    "rsvp-bad-digest": lambda path: signed(rsvp.PATH, path, 101, secret="another"),
    "rsvp-replayed": lambda path: signed(rsvp.PATH, path, 100),
}.items(), ids=lambda value: value if isinstance(value, str) else "")
def test_a_path_that_is_not_authentic_is_dropped_and_counted(transit, reason, make):
    """RFC 2747 section 4.2."""
    add_key(transit)
    transit.rig.router.allow_log(reason)
    transit.west.send_bytes(signed(rsvp.PATH, Lsp().path, 100), rsvp.TAIL)
    transit.east.expect(rsvp.PATH)
    transit.west.send_bytes(make(Lsp().path), rsvp.TAIL)
    transit.rig.expect_drops({reason: 1})
    assert len(transit.rig.api.show("rsvp.sessions")) == 1


def test_a_challenge_is_answered_with_its_cookie(transit):
    """RFC 2747 section 4.3."""
    add_key(transit)
    challenge = Object(CHALLENGE, 1, struct.pack("!4xI", KEY_ID) + b"a cookie")
    transit.west.send(CHALLENGE_TYPE, [challenge])
    response = transit.west.expect(RESPONSE_TYPE)
    assert [each.number for each in response.objects] == [INTEGRITY, CHALLENGE]
    assert response[CHALLENGE] == challenge


def test_a_stranger_is_believed_only_after_it_answers_a_challenge(transit):
    """RFC 2747 section 4.3."""
    add_key(transit, handshake="true")
    transit.rig.router.allow_log("rsvp-")
    lsp = Lsp()
    transit.west.send_bytes(signed(rsvp.PATH, lsp.path, 100), rsvp.TAIL)
    challenge = transit.west.expect(CHALLENGE_TYPE)[CHALLENGE]
    assert transit.rig.api.show("rsvp.sessions") == []
    transit.west.send_bytes(signed(RESPONSE_TYPE, [challenge], 101))
    transit.west.send_bytes(signed(rsvp.PATH, lsp.path, 102), rsvp.TAIL)
    assert transit.east.expect(rsvp.PATH)[rsvp.SESSION] == lsp.session
