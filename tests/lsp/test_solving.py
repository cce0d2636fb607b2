import os
import subprocess

import pytest
from lsprotocol import types

from tests.lsp.editor import HILC, OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


def searches(editor):
    log = editor.folder / "searches"
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


async def started(editor, name):
    file = editor.open(OHM.replace("heat", name))
    file.save()
    await editor.until(lambda: searches(editor))
    return file


async def test_saving_stores_what_the_command_line_would(editor):
    file = editor.open(OHM)
    assert await file.solve() == {"heat": "proved"}
    stored = file.path.with_suffix(".hilcert")
    by_server = stored.read_bytes()
    stored.unlink()
    await file.diagnostics("missing")
    subprocess.run([HILC, "solve", file.path], check=True, capture_output=True)
    assert stored.read_bytes() == by_server
    await file.diagnostics(without="missing")


async def test_goals_that_did_not_change_are_not_searched_again(editor):
    text = OHM + "measure few { P, V }\ndiscover open { target: P; measure: few }\n"
    file = editor.open(text)
    assert await file.solve() == {"heat": "proved", "open": "unknown"}
    file.type("# a note\n" + text + "prove more { claim: V = I*R }")
    assert await file.solve() == {"heat": "proved", "open": "unknown", "more": "proved"}
    await editor.command("solve", file.uri, "open")
    assert [name for name, _ in searches(editor)] == ["heat", "open", "more", "open"]
    assert len({pid for _, pid in searches(editor)}) == 1


async def test_a_setting_turns_it_off(editor):
    editor.configure(solveOnSave=False)
    file = editor.open(OHM + "prove other { claim: V = I*R }")
    file.save()
    await editor.command("solve", file.uri, "other")
    assert [name for name, _ in searches(editor)] == ["other"]


async def test_unsaved_text_is_solved_but_stored_only_once_it_is_saved(editor):
    file = editor.open(OHM)
    file.type(OHM.replace("V*I", "2*V*I"))
    await editor.command("solve", file.uri)
    assert "proved: P = 2*V^2/R" in (await file.lenses())[0]
    assert not file.path.with_suffix(".hilcert").exists()
    assert await file.solve() == {"heat": "proved"}
    assert file.path.with_suffix(".hilcert").exists()
    assert len(searches(editor)) == 1


async def test_a_result_for_outdated_text_is_not_shown(editor):
    file = await started(editor, "waits")
    file.type(file.text.replace("V*I", "2*V*I"))
    await file.diagnostics()
    (editor.folder / "go").touch()
    assert await file.solved() == {"waits": "stale"}
    assert all(goal.status != "proved" for s in editor.statuses[file.uri] for goal in s.goals)


async def test_saving_again_keeps_a_search_that_is_still_wanted(editor):
    file = await started(editor, "waits")
    file.type(file.text + "# a note")
    file.save()
    await file.diagnostics()
    (editor.folder / "go").touch()
    await file.diagnostics(without="missing")
    assert len(searches(editor)) == 1


async def test_saving_another_problem_ends_the_search(editor):
    file = await started(editor, "waits")
    file.type(OHM.replace("V*I", "2*V*I"))
    file.save()
    await file.diagnostics(without="missing")
    assert "proved" in (await file.lenses())[0]


async def test_a_long_solve_shows_progress_answers_hovers_and_can_be_cancelled(editor):
    reports = editor.client.progress_reports
    reports.clear()
    file = await started(editor, "waits")
    (token,) = await editor.until(lambda: list(reports))
    await editor.until(lambda: any(r.message == "waits: waiting" for r in reports[token]))
    file.cursor = types.Position(1, 4)
    assert "The voltage." in await file.hover()
    assert await file.lenses() == ["… solving", "Cancel"]
    assert await editor.open(OHM, "b.hil").solve() == {"heat": "proved"}
    editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    assert await file.solved() == {"waits": "missing"}
    await editor.until(lambda: reports[token][-1].kind == "end")
    with pytest.raises(ProcessLookupError):
        os.kill(int(searches(editor)[0][1]), 0)


async def test_the_cancel_command(editor):
    file = await started(editor, "waits")
    await editor.command("cancel", file.uri)
    assert await file.solved() == {"waits": "missing"}


async def test_a_worker_that_prints(editor):
    assert await (await started(editor, "prints")).solved() == {"prints": "proved"}


async def test_a_worker_that_crashes_is_replaced(editor):
    file = await started(editor, "crashes")
    assert await file.solved() == {"crashes": "unknown"}
    assert "stopped" in (await file.lenses())[0]
    (editor.folder / "go").touch()
    assert await file.solve() == {"crashes": "proved"}


async def test_a_worker_that_hangs_costs_only_its_goal(editor):
    file = editor.open("discover waits { target: P; timeout: 0.2 }\n" + OHM)
    assert await file.solve() == {"waits": "unknown", "heat": "proved"}
    assert "time limit" in (await file.lenses())[0]


async def test_a_certificate_that_cannot_be_stored_is_reported(editor):
    file = editor.open(OHM)
    file.path.with_suffix(".hilcert").mkdir()
    await file.solve()
    assert "a.hilcert" in editor.client.messages[-1].message
