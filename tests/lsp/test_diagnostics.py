from pathlib import Path

import pytest
from lsprotocol import types

from tests.lsp.editor import OHM

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_typo_comes_and_goes(editor):
    file = editor.open(OHM.replace("V*I", "V*Ii"))
    assert await file.marks() == [("unknown-name", "Ii")]
    file.type(OHM)
    assert await file.marks("missing") == [("missing", "heat")]


async def test_a_half_typed_entry_hides_no_other_mistake(editor):
    file = editor.open(OHM.replace("V/R", "(V/").replace("P = V*I", "V = I"))
    found = await file.diagnostics()
    assert [d.code for d in found] == ["unclosed-bracket", "dimension-mismatch"]
    assert [file.at(r.location.range) for r in found[1].related_information] == ["V", "I"]


async def test_an_unused_declaration_is_faded(editor):
    file = editor.open("var spare\n" + OHM)
    unused = (await file.diagnostics())[0]
    assert (file.at(unused.range), list(unused.tags)) == (
        "spare",
        [types.DiagnosticTag.Unnecessary],
    )


async def test_a_changed_data_file_is_marked_on_its_block(editor):
    table = editor.folder / "runs.csv"
    table.write_text("P,V,R\n4,2,1\n9,three,1\n")
    file = editor.open(OHM + 'data runs { file: "runs.csv" }')
    (found,) = await file.diagnostics()
    assert file.at(found.range) == '"runs.csv"'
    assert "3" in found.message
    table.write_text("P,V,R\n4,2,1\n9,3,1\n")
    await file.diagnostics(without=found.code)


async def test_an_unsaved_import_refreshes_the_files_that_use_it(editor):
    library = editor.open("const k = 2", "mine.hil")
    file = editor.open("from mine import k\nvar x\naxiom a { x = k }")
    assert await file.marks() == []
    library.type("const j = 2")
    assert await file.marks("unknown-name") == [("unknown-name", "k")]
    library.close()
    assert await file.marks(without="unknown-name") == []


async def test_the_setting_for_library_folders(editor):
    (editor.folder / "lib").mkdir()
    (editor.folder / "lib" / "team.hil").write_text("const k = 2")
    file = editor.open("import team")
    await file.diagnostics("unknown-module")
    editor.configure(libraryPaths=[f"{editor.folder.name}/lib", 7, "~nobody-at-all/x"])
    assert await file.marks(without="unknown-module") == []


async def test_closing_clears_the_marks(editor):
    file = editor.open("var")
    await file.diagnostics("syntax")
    file.close()
    await editor.until(lambda: not editor.published[file.uri].diagnostics)


async def test_a_buffer_that_has_no_file(editor):
    item = types.TextDocumentItem("untitled:Untitled-1", "hilbert", 1, OHM)
    editor.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    await editor.command("solve", item.uri)
    await editor.until(lambda: editor.statuses[item.uri][-1].goals[0].status == "proved")
    assert not list(Path.cwd().glob(".untitled*"))
    editor.client.text_document_did_close(
        types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(item.uri))
    )
