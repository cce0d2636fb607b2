import pytest

pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest.mark.parametrize(
    ("typed", "parameter"),
    [
        ("mine.kinetic(‸", "K [J]"),
        ("mine.kinetic(a, sqrt(b), (c + ‸))", "v [m/s]"),
        ("mine.kinetic(a,\n  ‸", "m [kg]"),
        ("a = diff(a, ‸", "x"),
        ("a = vector(1, 2, 3, ‸", "..."),
    ],
)
async def test_the_parameter_at_the_cursor(editor, typed, parameter):
    (editor.folder / "mine.hil").write_text("axiom kinetic(K [J], m [kg], v [m/s]) { K = m*v^2/2 }")
    found = await editor.open(f"import mine\naxiom b {{ {typed} }}").ask("signatureHelp")
    (signature,) = found.signatures
    first, last = signature.parameters[found.active_parameter].label
    assert signature.label[first:last] == parameter


async def test_none_outside_a_call(editor):
    assert await editor.open("let a = sqrt(2) + (‸").ask("signatureHelp") is None
