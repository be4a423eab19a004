"""tshark's opinion of what lsrd sent. It starts slowly, so it sees a whole run's frames at once."""
import collections
import struct

from .namespace import run

MOST_FRAMES_A_TEST = 200
COMPLAINTS = '_ws.malformed || _ws.expert.group == "Checksum" || _ws.expert.severity == "Error"'
PREFERENCES = ["ip.check_checksum:TRUE", "udp.check_checksum:TRUE", "tcp.check_checksum:TRUE",
               # Different tests reuse IP identifiers and ports.
               "ip.defragment:FALSE", "ipv6.defragment:FALSE", "tcp.analyze_sequence_numbers:FALSE"]

_frames = collections.defaultdict(list)
_test = None


def attribute_to(test):
    """Names the test whose frames follow; None leaves them out."""
    global _test
    _test = test


def record(frame):
    if _test and len(_frames[_test]) < MOST_FRAMES_A_TEST:
        _frames[_test].append(frame)


def dissect(frames, path, display_filter, *fields):
    """Saves the frames, and returns the fields of those that match."""
    with open(path, "wb") as capture:
        capture.write(struct.pack("IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1))
        for frame in frames:
            capture.write(struct.pack("IIII", 0, 0, len(frame), len(frame)) + frame)
    output = run("tshark", "-n", "-r", path, "-Y", display_filter, "-Tfields",
                 *(f"-o{preference}" for preference in PREFERENCES),
                 *(f"-e{field}" for field in fields)).stdout
    return [line.split("\t") for line in output.splitlines()]


def complaints(path):
    """One line for each recorded frame that tshark finds fault with."""
    tests = [test for test, frames in _frames.items() for _ in frames]
    frames = [frame for frames in _frames.values() for frame in frames]
    if not frames:
        return []
    return [f"{tests[int(number) - 1]}: frame {number} of {path}: {message}" for number, message
            in dissect(frames, path, COMPLAINTS, "frame.number", "_ws.expert.message")]
