"""Sources and helpers that the tests of `run` and `cli` share."""

import time

import psutil

OHM = """\
var V, I, R, P > 0
axiom circuit {
  ohm: V = I*R
  power: P = V*I
}
measure { P, V, R }
discover heat { target: P }
"""

TWO_GOALS = OHM + "prove current { claim: P = I^2*R }\n"

WITH_LEMMA = """\
var x, y, z
axiom first { y = 2*x }
axiom second { z = y + x }
prove double { claim: y - x = x; using: first }
prove triple { claim: z = 3*x; using: double, first, second }
"""


def until(condition, seconds=60):
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.02)
    return value


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
