import pytest
from lsprotocol import types

from tests.lsp.editor import OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


WHOLE = types.Range(types.Position(0, 0), types.Position(99, 0))


async def test_an_inferred_unit(editor):
    hints = await editor.open(OHM + "let written = 2 [kg]").ask("inlayHint", range=WHOLE)
    assert [(hint.position, hint.label) for hint in hints] == [(types.Position(4, 5), "[W]")]


async def test_pure_algebra_has_none(editor):
    assert not await editor.open("var x\naxiom a { x = 1 }").ask("inlayHint", range=WHOLE)
