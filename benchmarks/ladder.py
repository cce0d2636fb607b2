"""Growth with the number of variables: a resistor ladder of more and more stages."""

from __future__ import annotations

import tempfile
from pathlib import Path

from benchmarks.harness import HILC, Table, run_process, yardstick

LADDER = """var V(i in 0..{n}) > 0
var I(i in 0..{n})
var R, S, Vin, Vout > 0
axiom ladder {{
  series: V(i) - V(i + 1) = I(i)*R for i in 0..{last}
  shunt: V(i + 1) = (I(i) - I(i + 1))*S for i in 0..{last}
  I({n}) = 0; Vin = V(0); Vout = V({n})
}}
measure {{ Vout, Vin, R, S }}
discover gain {{ target: Vout }}
"""
STAGES = (25, 50, 100, 200)


def run() -> list[Table]:
    table = Table("A ladder network", ["Stages", "Variables", "solve", "Ratio", "Memory", "Target"])
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "ladder.hil")
        for stages in STAGES:
            source.write_text(LADDER.format(n=stages, last=stages - 1))
            solved = run_process([HILC, "solve", "--force", source])
            met = solved.status == 0 and solved.seconds < 10
            cells = f"{solved.seconds:.2f} s", f"{solved.seconds / yardstick():.1f}"
            target = table.target(met, "under 10 s")
            memory = f"{solved.megabytes:.0f} MB"
            table.rows.append([str(stages), str(2 * stages + 6), *cells, memory, target])
    return [table]
