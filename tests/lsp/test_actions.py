import pytest
from lsprotocol import types

from tests.lsp.editor import OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def results(file):
    actions = await file.ask("codeAction", context=types.CodeActionContext([]))
    return [file.edited(action.edit.changes[file.uri]) for action in actions]


@pytest.mark.parametrize(
    ("typed", "repaired"),
    [
        ("var x\nlet a = 2‸x", "var x\nlet a = 2*x"),
        ("var mass\nlet a = ma‸s", "var mass\nlet a = mass"),
        ("var x  # here\nlet a = x*‸yy", "var x  # here\nvar yy\nlet a = x*yy"),
        ("let a = ‸G", "from constants import G\nlet a = G"),
        ("let a = ‸constants.G", "import constants\nlet a = constants.G"),
    ],
)
async def test_quick_fixes(editor, typed, repaired):
    assert repaired in await results(editor.open(typed))


@pytest.mark.parametrize(
    ("goal", "pinned"),
    [
        ("{ ‸target: P }", "{ target: P; expect: P*R = V^2 }"),
        ("{\n  ‸target: P  # why\n}", "{\n  target: P  # why\n  expect: P*R = V^2\n}"),
        ("{ ‸target: P; expect: P*R = 2*V^2 }", "{ target: P; expect: P*R = V^2 }"),
    ],
)
async def test_pinning_the_result(editor, goal, pinned):
    file = editor.open(OHM.replace("{ target: P }", goal))
    await file.solve()
    assert await results(file) == [OHM.replace("{ target: P }", pinned)]
    file.type(OHM.replace("{ target: P }", "‸" + pinned))
    assert "proved" in (await file.lenses())[0]
    assert await results(file) == []
