"""Whole-process time of `hilc solve --force` and `hilc check`, against importing cvxpy."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from benchmarks.harness import HILC, PROBLEMS, Table, median_run, yardstick

TARGETS = {"solve --force": 1.0, "check": 0.5}
MAX_MEGABYTES = 200


def run() -> list[Table]:
    table = Table(
        "Gravitational waves, whole process",
        ["Command", "Seconds", "Times `import cvxpy`", "Peak MB", "Time", "Memory"],
    )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(shutil.copy(PROBLEMS / "paper" / "grav-waves-6.hil", folder))
        for words, most in TARGETS.items():
            result = median_run([HILC, *words.split(), source])
            ratio, proved = result.seconds / yardstick(), result.status == 0
            table.rows.append(
                [
                    f"`hilc {words}`",
                    f"{result.seconds:.2f}",
                    f"{ratio:.2f}",
                    f"{result.megabytes:.0f}",
                    table.target(proved and ratio <= most, f"at most {most} times"),
                    table.target(result.megabytes < MAX_MEGABYTES, f"under {MAX_MEGABYTES} MB"),
                ]
            )
    return [table]
