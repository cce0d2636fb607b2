"""Reading a long table and scoring a proved law on it: `hilc check`, as a whole process."""

from __future__ import annotations

import random
import tempfile
from pathlib import Path

from benchmarks.harness import HILC, Run, Table, run_process

SOURCE = """
var E [J]
var m [g] > 0
var v [m/s]
var h [cm]
var K, U [J]
const g = 9.80665 [m/s^2]
axiom energy { E = K + U; K = m*v^2/2; U = m*g*h }
measure { E, m, v, h }
data runs { file: "runs.csv"; noise: 1% }
discover law { target: E }
"""


def write_rows(path: Path, rows: int) -> None:
    draw = random.Random(0)
    with path.open("w") as stream:
        stream.write("m,v,h,E\n")
        for _ in range(rows):
            m, v, h = (draw.uniform(1, 100) for _ in range(3))
            energy = m / 1000 * (v * v / 2 + 9.80665 * h / 100) * draw.gauss(1, 0.01)
            stream.write(f"{m!r},{v!r},{h!r},{energy!r}\n")


def check(rows: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "energy.hil"
        source.write_text(SOURCE)
        write_rows(source.with_name("runs.csv"), rows)
        run_process([HILC, "solve", source])
        return run_process([HILC, "check", source])


def run() -> list[Table]:
    table = Table(
        "Checking a law against a long table (four columns of 17 digits)",
        ["Rows", "Seconds", "Peak MB", "Target"],
    )
    short, long = check(100_000), check(1_000_000)
    met = short.status == long.status == 0 and long.seconds <= 11 * short.seconds
    target = table.target(met and long.megabytes < 1024, "at most 11 times as long, under 1 GB")
    for rows, result, note in (("100,000", short, ""), ("1,000,000", long, target)):
        table.rows.append([rows, f"{result.seconds:.2f}", f"{result.megabytes:.0f}", note])
    return [table]
