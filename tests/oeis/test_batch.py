"""``cfinite oeis`` and ``judge``: order, status, output, and what must not stop a batch."""

import io
import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from cfinite_algebra import InvalidInputError
from cfinite_algebra.budget import Limits
from cfinite_algebra.cli.commands.oeis import printable
from cfinite_algebra.oeis import batch, judge, worker
from cfinite_algebra.oeis.entries import entries_in_text
from cfinite_algebra.oeis.sources import Inventory, Library

SAMPLES = Path(__file__).parents[2] / "docs/samples"
POWERS = """\
%S A999005 1,2,4,8,16,32,64,128,256,512
%H A999005 Index entries for linear recurrences, signature (2).
%F A999005 a(n) = 2^n.
%F A999005 a(n) = 2*a(n-1).
%F A999005 G.f.: 1/(1-2*x).
%O A999005 0
"""


def test_json_of_a_folder_a_missing_file_and_standard_input(cfinite, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(POWERS.encode("utf-16"))))
    status, output, errors = cfinite("oeis --json --jobs 2", SAMPLES, "no\x1b[2Jfile", "-")
    rows = [json.loads(line) for line in output.splitlines()]
    assert [(row["id"], row["line"], row["verdict"]) for row in rows] == [
        ("A999001", 5, "proved"),
        ("A999001", 6, "false"),
        ("A999001", 7, "proved"),
        ("A999001", 8, "unread"),
        ("A999002", 3, "proved"),
        *(("A999005", line, "proved") for line in (3, 4, 5)),
    ]
    assert [row["line"] for row in rows if row["settles_conjecture"]] == [7]
    assert [row["id"] for row in rows if row["is_definition"]] == ["A999002"]
    assert (status, errors.count("\n"), "\x1b" in errors) == (1, 1, False)


def test_damage_alone_is_an_error(cfinite, tmp_path):
    status, output, errors = cfinite("oeis", tmp_path)
    assert (status, output, "has no .seq file" in errors) == (2, "", True)


def test_text_cannot_steer_a_terminal():
    assert printable("é\x1b[2J\x9b\u202e\r\tx") == r"é\x1b[2J\x9b\u202e  x"


@pytest.mark.parametrize("options", [{"jobs": 0}, {"data": "no such folder"}, {"text": b"%S"}, {"data": 3}])
def test_arguments_are_checked_at_the_call(options):
    with pytest.raises(InvalidInputError):
        judge(SAMPLES, **options)


def test_given_files_are_cited_whatever_their_names(tmp_path):
    (tmp_path / "drafts.seq").write_text(POWERS)
    inventory = Inventory.of([tmp_path, SAMPLES])
    assert (inventory.count, list(inventory.given)) == (3, ["A999005"])
    assert Library(inventory.folders, inventory.given).lookup("A999005").sequence(20) == 2**20


def break_the_workers(monkeypatch, fault):
    """Have each worker process run the statement ``fault`` before it serves."""
    prelude = f"from cfinite_algebra.oeis import worker; real = worker.judge_line; {fault}; serve()"
    monkeypatch.setattr(batch, "_PROGRAM", batch._PROGRAM.replace("serve()", prelude))


def test_a_bug_is_an_internal_error_and_spares_the_other_lines(monkeypatch, tmp_path, cfinite):
    break_the_workers(monkeypatch, "worker.judge_line = lambda p, *more: 1 / (p.line.number - 3) and real(p, *more)")
    (tmp_path / "two.seq").write_text(POWERS + POWERS.replace("A999005", "A999006"))
    first, second = judge(tmp_path, jobs=1)
    assert [line.verdict for line in first.lines + second.lines] == ["error"] + ["proved"] * 5
    assert first.lines[0].reason == "internal error at line 3 of A999005 (ZeroDivisionError: division by zero)"
    status, output, errors = cfinite("oeis --jobs 1", tmp_path)
    assert status == 3
    assert "0 unread. 1 line met an internal error." in output
    assert first.lines[0].reason in errors


def test_a_bug_while_the_sequence_is_sought_is_an_internal_error(monkeypatch):
    break_the_workers(monkeypatch, "worker.read_prose = None")
    (report,) = judge(text=POWERS)
    assert [line.verdict for line in report.lines] == ["error"] * 3


def test_a_crash_and_an_endless_line_spare_the_others(monkeypatch):
    faults = (
        "import os, threading; from cfinite_algebra.oeis import worker, Judgement; "
        "acts = {3: lambda: os._exit(9), 4: threading.Event().wait, 5: lambda: Judgement('', 5, '', 'proved')}; "
        "worker.judge_line = lambda prose, *more: acts[prose.line.number](); serve()"
    )
    monkeypatch.setattr(batch, "_PROGRAM", batch._PROGRAM.replace("serve()", faults))
    setup = worker.WorkerSetup([], {}, Limits(), seconds=2)
    (report,) = batch._reports_in_order([("text", *entries_in_text(POWERS))], setup, 1)
    assert [(line.verdict, line.reason) for line in report.lines] == [
        ("unread", "the process that worked on it crashed"),
        ("unread", "the time limit of 2 s ran out"),
        ("proved", ""),
    ]


@pytest.mark.skipif(not hasattr(signal, "SIGPIPE"), reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGPIPE"])
def test_ctrl_c_and_a_closed_pipe_end_it_silently(tmp_path, name):
    (tmp_path / "many.seq").write_text(POWERS * 2000)
    command = [sys.executable, "-m", "cfinite_algebra", "oeis", "--jobs", "1", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"A999005")
        if name == "SIGINT":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", -getattr(signal, name))


def test_the_manuals_examples(cfinite, monkeypatch):
    monkeypatch.chdir(SAMPLES.parents[1])
    examples = re.findall(r"```text\n\$ cfinite (.*?)\n(.*?)```", Path("docs/oeis.md").read_text("utf-8"), re.DOTALL)
    assert len(examples) == 2
    for line, expected in examples:
        assert "".join(cfinite(line)[1:]) == expected


def test_a_guess_settles_no_conjecture():
    terms = ",".join(str(3**i + i) for i in range(20))
    (entry,) = entries_in_text(f"%S {terms}\n%F Empirical: a(n) = 3^n + n.\n%O 0")
    grounds, line = worker.answers(entry, 0, Library())
    assert (grounds.is_guess, line.is_conjecture, line.settles_conjecture) == (True, True, False)
