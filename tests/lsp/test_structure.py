import pytest

from tests.lsp.editor import OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_the_outline(editor):
    symbols = await editor.open(OHM + "axiom broken {").ask("documentSymbol")
    assert [s.name for s in symbols] == ["V", "I", "R", "P", "circuit", "measure", "heat", "broken"]
    assert [s.name for s in symbols[4].children] == ["ohm", "power"]


async def test_folding(editor):
    folds = await editor.open("# one\n" + OHM).ask("foldingRange")
    assert [(f.start_line, f.end_line, f.kind) for f in folds] == [(6, 8, None), (0, 1, "comment")]
