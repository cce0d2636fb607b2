"""What the benchmarks share: timing a whole process, the yardstick, and a table of figures."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = ROOT / "benchmarks" / "problems"
STOPWATCH = ROOT / "benchmarks" / "stopwatch.py"
HILC = str(Path(sys.executable).with_name("hilc"))


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float  # peak resident memory of the largest process
    output: str
    status: int
    timed_out: bool


@dataclass
class Table:
    title: str
    headers: Sequence[str]
    rows: list[Sequence[str]] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)

    def target(self, met: bool, what: str) -> str:
        """A cell that says whether a target was met. A miss fails the whole command."""
        if not met:
            self.missed.append(what)
        return f"{what}: {'met' if met else 'MISSED'}"

    def markdown(self) -> str:
        lines = [self.headers, ["---"] * len(self.headers), *self.rows]
        return f"### {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def run_process(command: Sequence[str | Path], limit: float = 600, cwd: Path | None = None) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output")
        launch: list[str | Path] = [sys.executable, "-IS", STOPWATCH, str(limit), output, *command]
        figures = subprocess.run(launch, cwd=cwd, capture_output=True, check=True).stdout.split()
        text = output.read_text(encoding="utf-8", errors="replace")
    seconds, megabytes, status = map(float, figures)
    return Run(seconds, megabytes, text, int(status), seconds >= limit)


def median_run(command: Sequence[str | Path], repeats: int = 5) -> Run:
    runs = sorted((run_process(command) for _ in range(repeats)), key=lambda run: run.seconds)
    return runs[repeats // 2]


@cache
def yardstick() -> float:
    """Seconds that a fresh Python takes to import cvxpy."""
    return median_run([sys.executable, "-c", "import cvxpy"]).seconds
