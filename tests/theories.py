"""Theories with a wrong axiom, and data made up from the true law. `%s` takes a goal's keys."""

from decimal import Decimal
from math import pi


def table(names, rows):
    lines = [names.split(), *([f"{cell:.25g}" for cell in row] for row in rows)]
    return "data runs {\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines) + "}"


_STARS = [(1, 1, 2, 1.003), (3, 2, 5, 0.996), (2, 0.5, 1, 1.002), (4, 3.5, 9, 0.998)]
_ORBITS = [(2 * pi * (d**3 / (7 * (a + b))) ** 0.5 * off, a, b, d) for a, b, d, off in _STARS]

KEPLER = f"""
var p, m1, m2, d, d1, d2, Fg, Fc, w > 0
const G = 7
const k = 5.6
axiom newton {{
  d = d1 + d2; d1*m1 = d2*m2; Fg = G*m1*m2/d^2; Fc = m2*d2*w^2; Fc = Fg; w*p = 2*pi
}}
axiom candidate {{ p^2*m1 = k*d^3 }}
measure {{ p, m1, m2, d }}
{table("p m1 m2 d", _ORBITS)}
discover law {{ target: p; %s }}
"""

_SHIFTS = [(5, "1.04"), (12, "0.97"), (20, "1.02"), (28, "0.99"), (36, "1.01")]
_TICKS = [(1 - Decimal(off) * v**2 / 2 / 299792458**2, 1, v) for v, off in _SHIFTS]

# The first `%s` takes the sign of v.
ION_CLOCK = f"""
var dt, dt0, d, L, f, f0 > 0
var v %s
const c = 299792458
axiom clock {{
  c*dt0 = 2*d; moving: c*dt = 2*L; L^2 = d^2 + (v*dt/2)^2; f0 = 1/dt0; f = 1/dt
  newtonian: dt^2*(v^2 + c^2) = 4*L^2
}}
measure {{ f, f0, v }}
{table("f f0 v", _TICKS)}
discover law {{ target: f; %s }}
"""
