"""lsrctl as a person meets it, in tmux."""
import contextlib
import signal
import tempfile
from pathlib import Path

import pytest

from harness.packets import Label, ipv4
from harness.vty import Terminal
from harness.waiting import wait_for_value, wait_until

CONFIG = """
hostname = "p1";
switchlets = ( { name = "gold"; labels = "1000-1999"; }, { name = "granite"; } );
labels = ( { in = 100; out = [200]; via = "10.0.2.2"; } );
"""


@pytest.fixture
def terminal(rig):
    folder = Path(tempfile.mkdtemp(dir=rig.network.folder))
    with contextlib.closing(Terminal(rig.router, folder)) as opened:
        yield opened.start()


def labels(rig):
    return [row["in"] for row in rig.api.show("labels")]


def test_the_prompt_follows_the_hostname(terminal):
    terminal.expect_line("p1>")
    terminal.enter("set router hostname edge")
    terminal.expect_line("edge>")


@pytest.mark.parametrize("keys", [("exit", "Enter"), ("quit", "Enter"), ("C-d",)])
def test_it_leaves_with_status_0_even_after_an_error(terminal, keys):
    terminal.enter("shwo")
    terminal.expect(r"did you mean 'show'\?\np1>$")
    terminal.press(*keys)
    terminal.expect("^status 0$")


def test_a_question_mark_helps_at_once_and_keeps_the_line(rig, terminal):
    terminal.type("add label in 101 ?")
    terminal.expect(r"^  via +\w")
    terminal.expect_line("p1> add label in 101")
    terminal.type("ttl ?")
    terminal.expect(r"^  uniform\n  pipe$")
    terminal.enter("pipe")
    wait_for_value(lambda: labels(rig), [100, 101])


def test_a_question_mark_in_quotes_is_a_character(terminal):
    terminal.enter("show labels | include '1000?' | count")
    terminal.expect(r"'1000\?' \| count\n1$")


def test_tab_completes_words_and_live_names(terminal):
    terminal.type("se\tsw\tg\t")
    terminal.expect(r"^  gold\n  granite$")
    terminal.type("o\tpo\twe\t,ea\t")
    terminal.expect_line("p1> set switchlet gold ports west,east")


def test_ctrl_c_cancels_the_line(rig, terminal):
    terminal.type("del label in 100")
    terminal.expect_line("p1> del label in 100")
    terminal.press("C-c")
    terminal.expect_line("p1>")
    terminal.enter("show labels | count")
    terminal.expect("^1$")


def test_history_outlasts_the_program(terminal):
    terminal.enter("show vlans | count")
    terminal.expect(r"^0\np1>$")
    terminal.press("C-d")
    terminal.start().press("Up")
    terminal.expect_line("p1> show vlans | count")


def test_a_long_table_is_paged(rig, terminal):
    def last_label():
        *_, row, prompt = terminal.lines()
        return prompt == "--More--" and int(row.split()[0])

    rig.api.do("add.label in 5000 count 100000")
    terminal.enter("show labels")
    page = Terminal.ROWS - 1
    wait_for_value(last_label, 5000 + page - 3)
    assert terminal.lines()[0].startswith("IN ")
    terminal.press("Enter")
    wait_for_value(last_label, 5000 + page - 2)
    terminal.press("Space")
    wait_for_value(last_label, 5000 + 2 * page - 2)
    terminal.press("q")
    terminal.expect(rf"^{5000 + 2 * page - 2} .*\np1>$")


def test_ctrl_c_ends_a_trace_and_spares_the_transaction(rig, terminal):
    terminal.enter("begin\radd label in 101\rtrace label 100 count 1000 timeout 60")
    wait_until(lambda: rig.west.send(ipv4(), Label(100)) or "  1. " in "".join(terminal.lines()),
               "a traced packet")
    terminal.press("C-c")
    terminal.expect_line("p1(transaction)>")
    assert labels(rig) == [100]
    terminal.enter("commit\rtrace timeout 10ms label 999")
    terminal.expect(r"^Traced 0 packets\.\np1>$")
    assert labels(rig) == [100, 101]


def test_ctrl_c_works_while_the_router_hangs_and_the_late_answer_is_dropped(rig, terminal):
    rig.router.process.send_signal(signal.SIGSTOP)
    try:
        terminal.enter("show vlans")
        terminal.expect_line("p1> show vlans")
        wait_for_value(terminal.cursor_column, 0)
        terminal.press("C-c")
        terminal.expect_line("p1>")
    finally:
        rig.router.process.send_signal(signal.SIGCONT)
    terminal.enter("show labels | count")
    terminal.expect("^1$")


def test_subscribe_prints_events_until_ctrl_c(rig, terminal):
    def change_is_seen():
        rig.api.do("add.label in 101")
        rig.api.do("del.label in 101")
        return any(line.startswith("change:  kind label") for line in terminal.lines())

    terminal.enter("subscribe")
    wait_until(change_is_seen, "an event")
    terminal.press("C-c")
    terminal.expect_line("p1>")


def test_it_connects_again_after_a_restart(rig, terminal):
    rig.router.stop()
    terminal.enter("show labels")
    terminal.expect("cannot connect to .*; start lsrd")
    rig.start()
    terminal.enter("show labels | count")
    terminal.expect("^1$")


def test_changes_for_a_lost_transaction_are_not_applied_alone(rig, terminal):
    terminal.enter("begin")
    terminal.expect_line("p1(transaction)>")
    rig.router.stop()
    rig.start()
    terminal.enter("del label in 100")
    terminal.expect("the transaction was lost")
    terminal.enter("abort\radd label in 101")
    wait_for_value(lambda: labels(rig), [100, 101])
