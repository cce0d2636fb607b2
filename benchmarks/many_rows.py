"""Fitting a law to a long table: `hilc solve`, as a whole process."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from benchmarks.harness import HILC, Run, Table, run_process
from benchmarks.tables import write_rows

SOURCE = """
var E [J]
var m [g] > 0
var v [m/s]
var h [cm]
measure { E, m, v, h }
data runs { file: "runs.csv" }
discover law { target: E; expect: E = m*v^2/2 + 9.80665 [m/s^2]*m*h }
"""


def solve(rows: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "energy.hil"
        source.write_text(SOURCE)
        write_rows(source.with_name("runs.csv"), rows)
        return run_process([HILC, "solve", "--format", "json", source])


def run() -> list[Table]:
    table = Table(
        "Fitting a law to a long table (four columns, 1% noise, no axioms)",
        ["Rows", "Law", "Seconds", "Peak MB", "Target"],
    )
    short, long = solve(100_000), solve(1_000_000)
    met = short.status == long.status == 0 and long.seconds <= 11 * short.seconds
    target = table.target(met and long.megabytes < 1024, "at most 11 times as long, under 1 GB")
    for rows, result, note in (("100,000", short, ""), ("1,000,000", long, target)):
        law = json.loads(result.output)["results"][0].get("solved")
        cells = [f"`{law}`", f"{result.seconds:.2f}", f"{result.megabytes:.0f}"]
        table.rows.append([rows, *cells, note])
    return [table]
