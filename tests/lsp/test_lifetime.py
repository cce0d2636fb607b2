import os

import pytest

from tests.lsp.editor import FAULTY, OHM, running_editor

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_when_the_editor_vanishes_the_server_and_its_search_end(tmp_path):
    async with running_editor(tmp_path, FAULTY) as editor:
        editor.open(OHM.replace("heat", "waits")).save()
        log = tmp_path / "searches"
        worker = await editor.until(lambda: log.exists() and log.read_text().split()[1:])
        server = editor.client._server
        server.stdin.close()
        await editor.until(lambda: server.returncode is not None)
        with pytest.raises(ProcessLookupError):
            os.kill(int(worker[0]), 0)


async def test_an_exit_in_mid_solve_is_quiet(tmp_path, capfd):
    async with running_editor(tmp_path, FAULTY) as editor:
        editor.open(OHM.replace("heat", "waits")).save()
        await editor.until((tmp_path / "searches").exists)
    assert editor.client._server.returncode == 0
    assert "Traceback" not in capfd.readouterr().err
