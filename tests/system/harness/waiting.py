"""Polling for a condition. The patience is long because only a failing test uses it up."""
import time

PATIENCE = 10.0


def _poll(probe, accept, timeout):
    deadline = time.monotonic() + timeout
    pause = 0.002
    while not accept(value := probe()) and time.monotonic() < deadline:
        time.sleep(pause)
        pause = min(pause * 2, 0.05)
    return value


def wait_until(probe, what, timeout=PATIENCE):
    """Returns the first true result of probe()."""
    value = _poll(probe, bool, timeout)
    assert value, f"waited {timeout} s in vain for {what}"
    return value


def wait_for_value(probe, expected, timeout=PATIENCE):
    """Asserts that probe() comes to equal `expected`."""
    assert _poll(probe, lambda value: value == expected, timeout) == expected
