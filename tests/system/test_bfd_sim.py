"""BFD under OSPF in virtual time, where the moment of detection can be told exactly."""
import pytest

from harness.sim import simulate

# The dead interval is the usual 40 s, so whatever is faster is BFD's doing.
LAB = """
version = 1;
defaults = { ospf = { bfd = true; }; bfd = { interval = "50ms"; multiplier = %d; }; };
routers = ( "p1", "p2", "p3" );
links = ( ["p1", "p2"], ["p2", "p3"], ["p3", "p1"] );
"""


def sessions(report, router, at=None):
    return {row["port"]: row for row in report.show(router, "bfd sessions", at)}


@pytest.mark.parametrize("seed", range(1, 4))
def test_a_silent_cut_is_found_within_the_detection_time_and_routed_around(seed):
    report = simulate(LAB % 3, """
        100 silence p1 p2
        100.099 ctl * show bfd sessions
        100.152 ctl * show bfd sessions
        100.5 walk p1 p2
        110 mend p1 p2
        end ctl * show bfd sessions
        end walk p1 p2""", seed=seed)
    for router, port in [("p1", "p2"), ("p2", "p1")]:
        assert sessions(report, router, 100.099)[port]["state"] == "up"
        assert sessions(report, router, 100.152)[port]["state"] == "down"
        assert sessions(report, router, 100.152)["p3"]["state"] == "up"
        assert sessions(report, router)[port]["state"] == "up"
    assert report.paths("p1 p2", 100.5) == [["p1", "p3", "p2"]]
    assert report.paths("p1 p2") == [["p1", "p2"]]


@pytest.mark.parametrize("step, reason, failures", [("kill", "the neighbour fell silent", 1),
                                                    ("stop", "no protocol needs it", 0)])
def test_only_a_killed_router_counts_as_a_failure(step, reason, failures):
    report = simulate(LAB % 3, f"100 {step} p2\n100.16 ctl p1 show bfd sessions\n110 start p2")
    session = sessions(report, "p1")["p2"]
    assert (session["reason"], session["failures"]) == (reason, failures)


def test_sessions_stay_up_through_loss_reordering_and_changes_of_interval():
    changes = [f"{100 + second} ctl p{second % 3 + 1} set bfd interval {interval}ms"
               for second, interval in enumerate([900, 20, 300, 20, 2000, 50, 50, 700, 20] * 5)]
    report = simulate(LAB % 8, "\n".join([*changes, "end ctl * show bfd sessions"]), loss="5%",
                      duplicate="5%", jitter="15ms", faults_until="150s")
    rows = [row for router in ("p1", "p2", "p3") for row in sessions(report, router).values()]
    assert [(row["state"], row["failures"]) for row in rows] == [("up", 0)] * 6
    assert min(row["age"] for row in rows) > report["ended-at"] - 100
