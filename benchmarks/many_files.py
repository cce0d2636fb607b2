"""How `hilc check` grows with the number of files."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from benchmarks.harness import HILC, PROBLEMS, Table, run_process

FEW, MANY, MOST = 100, 1000, 11


def run() -> list[Table]:
    table = Table("`hilc check` on many files", ["Files", "Jobs", "Seconds", "Peak MB", "Target"])
    with tempfile.TemporaryDirectory() as name:
        few, many = Path(name, "many", "few"), Path(name, "many")
        few.mkdir(parents=True)
        text = (PROBLEMS / "paper" / "grav-waves-6.hil").read_text(encoding="utf-8")
        for number in range(FEW):  # each is a different problem
            (few / f"{number}.hil").write_text(text.replace("5*c", f"{number + 5}*c"), "utf-8")
        run_process([HILC, "solve", "--jobs", "2", few])
        for copy in range(1, MANY // FEW):
            shutil.copytree(few, many / str(copy))
        runs = [
            (files, jobs, run_process([HILC, "check", "--jobs", str(jobs), folder]))
            for files, jobs, folder in ((FEW, 1, few), (MANY, 1, many), (MANY, 2, many))
        ]
    for files, jobs, result in runs:
        ratio, target = result.seconds / runs[0][2].seconds, ""
        if (files, jobs) == (MANY, 1):
            met = ratio <= MOST and f"{MANY:,} proved" in result.output
            target = table.target(met, f"{ratio:.1f} times as long, at most {MOST}")
        cells = [f"{files:,}", str(jobs), f"{result.seconds:.2f}", f"{result.megabytes:.0f}"]
        table.rows.append([*cells, target])
    return [table]
