import re
import subprocess
import sys
from pathlib import Path

import pytest

import hilbert_lang
from tests.run.common import OHM, TWO_GOALS
from tests.support import ROOT


def test_text_is_solved_without_writing(hilc):
    report = hilbert_lang.solve(text=OHM)
    heat = report["heat"]
    assert report and (heat.status, heat.solved) == ("proved", "P = V^2/R")
    assert heat.axioms_used == ("circuit.ohm", "circuit.power")
    assert repr(report).startswith("proved heat")
    assert "One identity" in heat.explain(multipliers=True)
    assert not list(Path().iterdir())


def test_check_agrees_with_the_command(hilc, solved):
    ours, theirs = hilbert_lang.check("a.hil").to_dict(), hilc("check a.hil --format json").json
    for result in (*ours["results"], *theirs["results"]):
        del result["seconds"]
    assert ours == theirs


def test_text_may_stand_in_for_a_file(solved):
    report = hilbert_lang.check("a.hil", text=TWO_GOALS.replace("V*I", "2*V*I"))
    assert not report and [result.status for result in report] == ["stale", "stale"]


def test_a_mistake_is_a_message_that_quotes_the_text(hilc):
    text = OHM.replace("V*I", "V*J")
    report = hilbert_lang.solve(text=text)
    assert not report.passed and report.diagnostics[0].line == 4
    assert "4 |   power: P = V*J" in repr(report)
    with pytest.raises(ValueError, match="unknown-name"):
        hilbert_lang.explain(text=text)


def test_source_text_given_as_a_path_is_explained():
    with pytest.raises(ValueError, match="text="):
        hilbert_lang.solve(OHM)


def test_the_documented_example_runs_as_a_script_with_a_thread_and_no_main_guard(tmp_path):
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    code, shown = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", manual, re.DOTALL).groups()
    thread = (
        "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"
    )
    (tmp_path / "script.py").write_text(f"{thread}\n{code}")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (shown, "")
