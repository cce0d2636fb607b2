from pathlib import Path

import pytest
from lsprotocol import types
from pygls.uris import to_fs_path

from tests.lsp.editor import OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


EVERYWHERE = types.ReferenceContext(include_declaration=True)


async def test_definition_of_a_label(editor):
    file = editor.open(OHM.replace("target: P", "target: P; using: circuit.po‸wer"))
    found = await file.ask("definition")
    assert (found.range.start.line, file.at(found.range)) == (7, "power")


async def test_definition_in_the_standard_library(editor):
    found = await editor.open("from constants import G\nlet a = ‸G").ask("definition")
    lines = Path(to_fs_path(found.uri)).read_text(encoding="utf-8").splitlines()
    assert lines[found.range.start.line].startswith("const G =")


async def test_a_parameter_hides_a_variable(editor):
    file = editor.open("var x\nlet f(x) = x^2\naxiom a { f(‸x) = 1 }")
    assert [h.range.start.line for h in await file.ask("documentHighlight")] == [0, 2]


async def test_references_in_files_that_are_not_open(editor):
    user = editor.folder / "user.hil"
    user.write_text("import mine\nconst k = 1\nlet a = k*mine.k")
    file = editor.open("const ‸k = 2", "mine.hil")
    found = await file.ask("references", context=EVERYWHERE)
    places = [(place.uri, place.range.start) for place in found]
    assert places == [(file.uri, types.Position(0, 6)), (user.as_uri(), types.Position(2, 15))]
    assert len(await file.ask("references", context=types.ReferenceContext(False))) == 1
