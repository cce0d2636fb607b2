import pytest
from lsprotocol import types

from hilbert_lsp.features.tokens import LEGEND

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_names_are_coloured_by_meaning(editor):
    file = editor.open("const 𝑐 = 1 [m]\nlet f(r) = sqrt(r)*𝑐\nprove p { claim: f(1) = 𝑐 }")
    data = (await file.ask("semanticTokens/full")).data
    line, column, found = 0, 0, []
    for down, across, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, across if down else column + across
        place = types.Range(types.Position(line, column), types.Position(line, column + length))
        found.append(f"{file.at(place)}:{LEGEND.token_types[kind]}")
    assert " ".join(found) == (
        "𝑐:variable m:type f:function r:parameter sqrt:function r:parameter 𝑐:variable "
        "p:class claim:property f:function 𝑐:variable"
    )
