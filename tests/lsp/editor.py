"""An editor for the tests, over pytest-lsp's client. In a source text, `‸` marks the cursor."""

import asyncio
import os
import re
import sys
from collections import Counter, defaultdict
from contextlib import asynccontextmanager
from pathlib import Path

from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client

HILC = str(Path(sys.executable).with_name("hilc"))
FAULTY = {**os.environ, "PYTHONPATH": str(Path(__file__).with_name("faults"))}
PATIENCE = 60

OHM = """\
## The voltage.
var V [V] > 0
var I [A] > 0
var R [ohm] > 0
var P
axiom circuit {
  ohm: I = V/R
  power: P = V*I
}
measure { P, V, R }
discover heat { target: P }
"""


class Editor:
    def __init__(self, client, folder, encoding):
        self.client, self.folder, self.encoding = client, folder, encoding
        self.files = []
        self.statuses = defaultdict(list)
        self.published = {}
        self.refreshes = Counter()

    def open(self, text, name="a.hil"):
        file = File(self, self.folder / name, text)
        self.files.append(file)
        return file

    def close_all(self):
        while self.files:
            self.files.pop().close()

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"hilbert": settings})
        self.client.workspace_did_change_configuration(params)

    async def command(self, name, *arguments):
        params = types.ExecuteCommandParams(f"hilbert.{name}", list(arguments))
        return await self.client.protocol.send_request_async("workspace/executeCommand", params)

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not (result := condition()):
                await asyncio.sleep(0.002)
        return result


class File:
    def __init__(self, editor, path, text):
        self.editor, self.client, self.path = editor, editor.client, path
        self.uri, self.version = path.as_uri(), 1
        self.id = types.TextDocumentIdentifier(self.uri)
        self._take(text)
        path.write_bytes(self.text.encode())
        editor.published.pop(self.uri, None)
        item = types.TextDocumentItem(self.uri, "hilbert", self.version, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def _take(self, text):
        *above, line = re.split(r"\r\n|\n", text.partition("‸")[0])
        self.cursor = types.Position(len(above), self.units(line))
        self.text = text.replace("‸", "")

    def units(self, text):
        return (
            len(text.encode())
            if self.editor.encoding == "utf-8"
            else len(text.encode("utf-16-le")) // 2
        )

    def type(self, text):
        self._take(text)
        self.version += 1
        identifier = types.VersionedTextDocumentIdentifier(uri=self.uri, version=self.version)
        change = types.TextDocumentContentChangeWholeDocument(self.text)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(identifier, [change])
        )

    def save(self):
        self.path.write_bytes(self.text.encode())
        self.editor.statuses[self.uri].clear()
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.id))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def solved(self):
        """Wait for the solve that a save starts to begin and to end. Gives each goal's status."""
        statuses = self.editor.statuses[self.uri]
        await self.editor.until(lambda: any(status.solving for status in statuses))
        await self.editor.until(
            lambda: (
                not statuses[-1].solving
                and all(goal.status != "checking" for goal in statuses[-1].goals)
            )
        )
        return {goal.name: goal.status for goal in statuses[-1].goals}

    async def solve(self):
        self.save()
        return await self.solved()

    async def diagnostics(self, having=None, without=None):
        """Those for the present text, once a code has come or gone."""

        def ready():
            params = self.editor.published.get(self.uri)
            if params and params.version == self.version:
                codes = [found.code for found in params.diagnostics]
                return having in (None, *codes) and without not in codes and params
            return None

        return list((await self.editor.until(ready)).diagnostics)

    async def marks(self, having=None, without=None):
        return [(d.code, self.at(d.range)) for d in await self.diagnostics(having, without)]

    async def ask(self, method, **fields):
        params_type = types.METHOD_TO_TYPES[f"textDocument/{method}"][2]
        if hasattr(params_type, "position"):
            fields["position"] = self.cursor
        if hasattr(params_type, "range"):
            fields.setdefault("range", types.Range(self.cursor, self.cursor))
        params = params_type(text_document=self.id, **fields)
        return await self.client.protocol.send_request_async(f"textDocument/{method}", params)

    async def lenses(self):
        return [lens.command.title for lens in await self.ask("codeLens")]

    async def hover(self):
        found = await self.ask("hover")
        return found and found.contents.value

    def offset(self, position):
        lines = re.findall(r"[^\n]*\n|[^\n]*$", self.text)
        line = lines[position.line]
        column = next(n for n in range(len(line) + 1) if self.units(line[:n]) == position.character)
        return len("".join(lines[: position.line])) + column

    def at(self, place):
        return self.text[self.offset(place.start) : self.offset(place.end)]

    def edited(self, edits):
        text = self.text
        for edit in sorted(edits, key=lambda edit: self.offset(edit.range.start), reverse=True):
            first, last = self.offset(edit.range.start), self.offset(edit.range.end)
            text = text[:first] + edit.new_text + text[last:]
        return text


@asynccontextmanager
async def running_editor(folder, environment=None, kind="visual-studio-code"):
    client = make_test_lsp_client()
    editor = Editor(client, folder, "utf-16")

    @client.feature("hilbert/status")
    def status(params):
        editor.statuses[params.uri].append(params)

    for feature in ("codeLens", "semanticTokens", "inlayHint"):

        @client.feature(f"workspace/{feature}/refresh")
        def refresh(params, feature=feature):
            editor.refreshes[feature] += 1

    client.protocol.fm.features.pop(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)

    @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    def published(params):
        editor.published[params.uri] = params

    await client.start_io(HILC, "lsp", env=environment)
    try:
        workspace = [types.WorkspaceFolder(folder.as_uri(), "tests")]
        params = types.InitializeParams(client_capabilities(kind), workspace_folders=workspace)
        editor.encoding = (await client.initialize_session(params)).capabilities.position_encoding
        yield editor
    finally:
        if not client.stopped:
            await client.shutdown_session()
        await client.stop()
