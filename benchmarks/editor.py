"""How long the language server keeps a user waiting, measured through the real protocol."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from lsprotocol import types

from benchmarks.harness import ROOT, Table, yardstick
from tests.lsp.editor import Editor, running_editor

REPEATS = 5
TYPING_TARGET, SAVING_TARGET = 0.15, 0.3
EXAMPLES = ROOT / "examples"
PAPER = (
    *("pipe_flow", "gravitational_waves", "time_dilation", "kepler", "feynman/*"),
    *("inelastic_collision", "pion_decay", "radiation_damping"),
    *("escape_velocity", "hall_effect", "compton_scattering"),
)


def long_file() -> str:
    """Twenty falling bodies, each with its goal: 200 lines."""
    body = (
        "## Body N falls from rest.\nvar mN [kg] > 0\nvar hN [m] > 0\nvar vN [m/s] > 0\n"
        "var EN\naxiom fallN {\n  kinetic: EN = mN*vN^2/2; potential: EN = mN*g*hN\n}\n"
        "measure seenN { vN, hN }\ndiscover speedN { target: vN; measure: seenN; using: fallN }\n"
    )
    return "const g = 9.81 [m/s^2]\n" + "".join(body.replace("N", str(n)) for n in range(20))


def hard_file() -> str:
    """A dense system that no elimination finishes."""
    hidden = [f"x{i}" for i in range(8)]
    rows = [
        " + ".join(f"{(i * j) % 7 + 1}*{x}^3*{hidden[(i + j) % 8]}" for j, x in enumerate(hidden))
        for i in range(9)
    ]
    axioms = "".join(f"  {row} = y + {i}*z\n" for i, row in enumerate(rows))
    goal = "measure { y, z }\ndiscover law { target: y }\n"
    return f"var y, z, {', '.join(hidden)}\naxiom dense {{\n{axioms}}}\n{goal}"


async def timed(waiting: Awaitable[object]) -> float:
    start = time.perf_counter()
    await waiting
    return time.perf_counter() - start


async def typing(editor: Editor) -> dict[str, float]:
    text = long_file()
    file = editor.open(text)
    if set((await file.solve()).values()) != {"proved"}:
        raise RuntimeError("the long file was not proved")
    edits = {
        "a typo": (text.replace("m7*g", "m7*gg"), "unknown-name"),
        "an edit that makes one of 20 certificates stale": (
            text.replace("m7*g", "2*m7*g"),
            "stale",
        ),
    }
    times: dict[str, list[float]] = {name: [] for name in edits}
    for _ in range(REPEATS):
        for name, (edited, code) in edits.items():
            await asyncio.sleep(0.3)
            file.type(edited)
            times[name].append(await timed(file.diagnostics(code)))
    file.close()
    return {name: median(seconds) for name, seconds in times.items()}


async def saving(editor: Editor, source: Path) -> float:
    """The first save of a file with no certificate, so that no cache of this problem helps."""
    file = editor.open(source.read_text(encoding="utf-8"), source.name)
    await file.diagnostics("missing")
    await asyncio.sleep(0.5)
    file.save()
    seconds = await timed(file.diagnostics(without="missing"))
    if set((await file.solved()).values()) != {"proved"}:
        raise RuntimeError(f"{source.name} was not proved")
    file.close()
    return seconds


async def hovering(editor: Editor) -> float:
    file = editor.open(hard_file(), "hard.hil")
    file.cursor = types.Position(0, 4)
    file.save()
    await asyncio.sleep(1)
    seconds = median([await timed(file.hover()) for _ in range(REPEATS)])
    if not editor.statuses[file.uri][-1].solving:
        raise RuntimeError("the long solve ended before the hovers did")
    await editor.command("cancel")
    return seconds


async def measure(folder: Path, table: Table) -> None:
    def add(what: str, seconds: float, target: float) -> None:
        ratio = seconds / yardstick()
        verdict = table.target(ratio <= target, f"at most {target}")
        table.rows.append([what, f"{seconds:.3f}", f"{ratio:.2f}", verdict])

    async with running_editor(folder) as editor:
        for name, seconds in (await typing(editor)).items():
            add(f"change to diagnostics, 200 lines: {name}", seconds, TYPING_TARGET)
        for source in (path for name in PAPER for path in sorted(EXAMPLES.glob(f"{name}.hil"))):
            add(f"save to law: {source.stem}", await saving(editor, source), SAVING_TARGET)
        add("hover during a long solve", await hovering(editor), TYPING_TARGET)


def run() -> list[Table]:
    title = f"The editor, against {yardstick():.2f} s to import cvxpy"
    table = Table(title, ["Wait", "Seconds", "Ratio", "Target"])
    with TemporaryDirectory() as folder:
        asyncio.run(measure(Path(folder), table))
    return [table]
