import pytest
from lsprotocol import types

from tests.lsp.editor import running_editor

pytestmark = pytest.mark.asyncio(loop_scope="session")


AWKWARD = "\ufeffvar 𝑥, μ; let a = 𝑥*μ*oops\r\n# \f \u2028\r\nlet b = 𝑥*𝑥*‸μ"


async def assert_places_are_right(editor):
    file = editor.open(AWKWARD)
    assert await file.marks() == [("unknown-name", "oops")]
    highlights = await file.ask("documentHighlight")
    assert [(h.range.start.line, file.at(h.range)) for h in highlights] == [
        (0, "μ"),
        (0, "μ"),
        (2, "μ"),
    ]
    file.cursor = types.Position(99, 99)
    assert "var μ" in await file.hover()


async def test_utf16(editor):
    assert editor.encoding == "utf-16"
    await assert_places_are_right(editor)


async def test_utf8(tmp_path):
    async with running_editor(tmp_path, kind="neovim") as editor:
        assert editor.encoding == "utf-8"
        editor.configure(solveOnSave=False)
        await assert_places_are_right(editor)
