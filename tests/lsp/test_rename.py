import pytest
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_variable_with_its_inline_column(editor):
    text = (
        "var ‸x\nlet f(y) = y\naxiom x { f(x) = 1 }\nmeasure { x }\ndata d {\n| x [1] |\n| 1 |\n}"
    )
    file = editor.open(text)
    assert file.at(await file.ask("prepareRename")) == "x"
    edit = await file.ask("rename", new_name="y")
    expected = text.replace("‸x", "y").replace("(x)", "(y)").replace(" x }", " y }")
    assert file.edited(edit.changes[file.uri]) == expected.replace("x [1]", "y [1]")


async def test_a_column_in_a_file_stays_bound(editor):
    (editor.folder / "d.csv").write_text("x [cm],y\n1,2\n")
    file = editor.open('var ‸x [m]\nvar y\nmeasure { x, y }\ndata d { file: "d.csv" }')
    edit = await file.ask("rename", new_name="z")
    file.type(file.edited(edit.changes[file.uri]))
    assert file.text.endswith('data d { file: "d.csv"; z = "x" }')
    assert await file.marks() == []


async def test_across_files(editor):
    library = editor.open("const k = 2\nlet twice = 2*k", "mine.hil")
    file = editor.open("from mine import k\nlet a = ‸k")
    changes = (await file.ask("rename", new_name="κ")).changes
    assert file.edited(changes[file.uri]) == "from mine import κ\nlet a = κ"
    assert library.edited(changes[library.uri]) == "const κ = 2\nlet twice = 2*κ"


@pytest.mark.parametrize(
    ("text", "name", "why"),
    [
        ("var ‸x", "2x", "not a name"),
        ("var ‸x", "pi", "built in"),
        ("var ‸x, y", "y", "already used"),
        ("var ‸x\nlet f(r) = r*x", "r", "already used"),
        ("var ‸x\nlet a = 2x", "y", "syntax error"),
        ("from constants import ‸G", "H", "part of Hilbert"),
    ],
)
async def test_refusals(editor, text, name, why):
    with pytest.raises(JsonRpcException, match=why):
        await editor.open(text).ask("rename", new_name=name)
