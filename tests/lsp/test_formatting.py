import pytest
from lsprotocol import types

from tests.lsp.editor import OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


OPTIONS = types.FormattingOptions(tab_size=8, insert_spaces=False)


async def test_it_keeps_the_line_ends_and_the_mark(editor):
    file = editor.open("\ufeffvar  𝑥\r\naxiom a{𝑥=1}#𝑥")
    edits = await file.ask("formatting", options=OPTIONS)
    assert file.edited(edits) == "\ufeffvar 𝑥\r\naxiom a { 𝑥 = 1 }  #𝑥\r\n"


@pytest.mark.parametrize("text", [OHM, "var  x\nlet a = 2x"])
async def test_tidy_and_broken_files_are_left_alone(editor, text):
    assert not await editor.open(text).ask("formatting", options=OPTIONS)
