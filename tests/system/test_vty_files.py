"""lsrctl with a file of commands."""
import json

import pytest

from harness.vty import Script

CONFIG = "labels = ( { in = 100; } );"


@pytest.fixture
def vty(rig):
    return Script(rig.router)


def labels(rig):
    return [row["in"] for row in rig.api.show("labels")]


@pytest.mark.parametrize("encoding, line_end", [
    ("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("latin-1", "\r")])
def test_a_file_reads_the_same_however_it_was_saved(rig, vty, tmp_path, encoding, line_end):
    lines = ["add label in 101", "", "# Zürich's", "\tAdd Label In 102  # the last, unfinished"]
    (tmp_path / "commands").write_bytes(line_end.join(lines).encode(encoding))
    assert vty("-f commands", cwd=tmp_path) == ""
    assert labels(rig) == [100, 101, 102]


def test_piped_input_is_a_file_that_exit_ends(rig, vty):
    vty("", input="add label in 101\nexit\nadd label in 102\n")
    assert labels(rig) == [100, 101]


def test_a_missing_file_is_named(vty, tmp_path):
    assert vty.refusal("-f absent", cwd=tmp_path).startswith("absent: cannot open it: No such")


def test_the_order_of_a_run_of_changes_does_not_matter(rig, vty):
    text = "add label in 1000 switchlet gold\nadd switchlet gold labels 1000-1999\n"
    assert json.loads(vty("-j -f -", input=text)) == {"changed": 2}


def test_a_show_sees_the_changes_before_it(vty):
    text = "add label in 101\nshow labels | count\ndel label in 100\nshow labels | count\n"
    assert vty("-f -", input=text) == "2\n1\n"


@pytest.mark.parametrize("wrong", [
    "add lable in 102",                     # which lsrctl finds
    "add label in 9999999",                 # which lsrd finds when it is queued
    "add label in 100",                     # and these at the commit
    "add label in 102 switchlet absent",
])
def test_a_wrong_line_is_named_and_changes_nothing(rig, vty, tmp_path, wrong):
    (tmp_path / "commands").write_text(f"add label in 101\n# a comment\n{wrong}\nadd label in 103")
    assert vty.refusal("-f commands", cwd=tmp_path).startswith("commands:3: ")
    assert labels(rig) == [100]


def test_no_line_runs_before_all_are_checked(rig, vty):
    text = "add label in 101\nshow labels\nshow lables\n"
    assert vty.refusal("-f -", input=text).startswith("-:3: 'lables'")
    assert labels(rig) == [100]


def test_it_stops_at_the_first_refusal_and_keeps_earlier_runs(rig, vty):
    text = "add label in 101\nshow labels\nadd label in 100\nshow labels\nadd label in 102\n"
    assert vty.refusal("-f -", input=text).startswith("-:3: ")
    assert labels(rig) == [100, 101]


def test_a_file_may_have_its_own_transactions(rig, vty):
    text = ("begin\nadd label in 101\nabort\n"
            "add label in 102\n"
            "begin\nadd label in 103\nshow labels\nadd label in 100\ncommit\n")
    assert vty.refusal("-f -", input=text).startswith("-:8: ")
    assert labels(rig) == [100, 102]


@pytest.mark.parametrize("text, complaint", [
    ("add label in 101\nbegin\nadd label in 102\n", "-:2: this 'begin' is never committed"),
    ("add label in 101\ncommit\n", "-:2: 'commit' has no 'begin'"),
    ("begin\nbegin\ncommit\n", "-:2: the 'begin' of line 1 is still open"),
])
def test_begin_and_commit_must_pair(rig, vty, text, complaint):
    assert vty.refusal("-f -", input=text).startswith(complaint)
    assert labels(rig) == [100]


def test_more_lines_than_any_buffer_holds_are_one_transaction(rig, vty):
    text = "".join(f"add label in {label} out {label} via 10.0.2.2\n"
                   for label in range(1000, 101_000))
    assert vty.refusal("-f -", input=text + "add label in 100\n").startswith("-:100001: ")
    assert labels(rig) == [100]
    assert json.loads(vty("-j -f -", input=text)) == {"changed": 100_000}
