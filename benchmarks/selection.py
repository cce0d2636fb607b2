"""Choosing among 30 doubted axioms of which 3 are wrong, and the paper's programs solved whole."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from random import Random

from benchmarks.harness import HILC, ROOT, Table, run_process, yardstick

KINDS = ("rival versions", "shortcuts", "side relations", "one of each")
INPUTS = ("a", "b", "c")
MOST_YARDSTICKS = 10


def theory(kind: str, true: int = 27, wrong: int = 3, seed: int = 0) -> str:
    """A chain of true axioms from a, b and c to y, shuffled with some named `wrong0`, `wrong1`...

    Each link multiplies by an input, divides by one, adds one, or scales. The 12 rows of data have
    1% of noise in y.
    """
    random = Random(seed)
    names = ["a", *(f"x{i}" for i in range(1, true)), "y"]
    links = [_link(random, place) for place in range(true)]
    axioms = [f"link{i}: {names[i + 1]} = {names[i]}{op}{by}" for i, (op, by) in enumerate(links)]
    stretch = true // wrong
    for index in range(wrong):
        style = KINDS[index % 3] if kind == "one of each" else kind
        start = index * stretch + random.randrange(stretch // 2)
        op, by = links[start]
        relation = {
            "rival versions": f"{names[start + 1]} = {index + 2}*({names[start]}{op}{by})",
            "shortcuts": f"{names[start + stretch // 2 + 1]} = {index + 5}*{names[start]}",
            "side relations": f"{names[start + 1]}*{INPUTS[index % 3]} = {index + 5}*b^3",
        }[style]
        axioms.append(f"wrong{index}: {relation}")
    random.shuffle(axioms)
    return "\n".join(
        [
            f"var b, c, {', '.join(names)} > 0",
            *("axiom chain {", *axioms, "}"),
            "measure { a, b, c, y }",
            *("data runs {", "| a | b | c | y |", *_rows(random, links), "}"),
            "discover law { target: y; doubt: all }\n",
        ]
    )


def _link(random: Random, place: int) -> tuple[str, str]:
    if place % 9 == 4:
        return "+", random.choice(INPUTS)
    return "*/"[place % 2], random.choice([*INPUTS, "2", "3"])


def _rows(random: Random, links: list[tuple[str, str]]) -> Iterator[str]:
    for _ in range(12):
        row = {name: Fraction(random.randrange(100, 400), 100) for name in INPUTS}
        y = row["a"]
        for op, by in links:
            value = row.get(by) or Fraction(by)
            y = {"+": y + value, "*": y * value, "/": y / value}[op]
        cells = [*map(float, row.values()), float(y) * random.gauss(1, 0.01)]
        yield "| " + " | ".join(f"{cell:.6g}" for cell in cells) + " |"


def _solve(source: str) -> tuple[dict, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem.hil"
        path.write_text(source, encoding="utf-8")
        done = run_process([HILC, "solve", "--format", "json", path], limit=70)
    results = json.loads(done.output)["results"] if done.output else []
    return results[-1] if results else {}, done.seconds, done.megabytes


def _selection() -> Table:
    table = Table(
        "Axiom selection: 30 doubted axioms, 3 of them wrong (whole process, worst of 3 theories)",
        ["Wrong axioms", "Found exactly", "Seconds", "× `import cvxpy`", "Target"],
    )
    for kind in KINDS:
        runs = [_solve(theory(kind, seed=seed)) for seed in range(3)]
        blamed = [sorted(result.get("axioms_rejected") or []) for result, _, _ in runs]
        right = blamed.count([f"chain.wrong{index}" for index in range(3)])
        seconds = max(seconds for _, seconds, _ in runs)
        ratio = seconds / yardstick()
        met = table.target(right == 3 and ratio <= MOST_YARDSTICKS, f"all, in {MOST_YARDSTICKS}×")
        table.rows.append([kind, f"{right} of 3", f"{seconds:.2f}", f"{ratio:.1f}", met])
    return table


def _programs() -> Table:
    table = Table(
        "`method: direct` (whole process)",
        ["Example", "Seconds", "× `import cvxpy`", "MB", "Target"],
    )
    for name in ("toy_problem", "direct_milp"):
        source = (ROOT / "examples" / f"{name}.hil").read_text(encoding="utf-8")
        result, seconds, megabytes = _solve(source)
        met = table.target(result.get("status") == "proved", "proved")
        ratio = seconds / yardstick()
        table.rows.append([name, f"{seconds:.2f}", f"{ratio:.1f}", f"{megabytes:.0f}", met])
    return table


def run() -> list[Table]:
    return [_selection(), _programs()]
