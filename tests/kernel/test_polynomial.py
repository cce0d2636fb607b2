from fractions import Fraction
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hilbert_lang.kernel import Poly, Rejected, Work, expand

NAMES = ("x", "y", "z")
numbers = st.fractions(-9, 9, max_denominator=6)
monomials = st.dictionaries(st.sampled_from(NAMES), st.integers(1, 9)).map(
    lambda powers: tuple(sorted(powers.items()))
)
polys = st.dictionaries(monomials, numbers, max_size=4).map(Poly)


def value(poly, point):
    return sum(c * prod(point[name] ** e for name, e in m) for m, c in poly.terms.items())


@given(st.lists(st.lists(polys, max_size=4), max_size=3), st.tuples(numbers, numbers, numbers))
def test_expansion_agrees_with_arithmetic(products, values):
    point = dict(zip(NAMES, values, strict=True))
    expected = sum(prod(value(factor, point) for factor in factors) for factors in products)
    assert value(expand(products), point) == expected


@pytest.mark.parametrize("power", [1, 2, 3, 4, 7, 8, 255, 256, 65535, 65536])
def test_a_high_power_never_spills_into_another_variable(power):
    high = Poly({(("x", power),): 1})
    assert (high * high * Poly.of("y")).terms == {(("x", 2 * power), ("y", 1)): 1}


def test_floats_are_refused():
    with pytest.raises(TypeError):
        Poly({(): 0.1})


def test_cancelled_terms_leave_no_trace():
    x = Poly.of("x")
    assert (x + Fraction(1, 2)) * (x - Fraction(1, 2)) - x * x == Poly.of(Fraction(-1, 4))


def test_work_is_refused_before_it_is_done():
    wide = Poly({((f"x{i}", 1),): 1 for i in range(40)})
    with pytest.raises(Rejected, match="limit"):
        expand([[wide] * 50], Work(100_000))


def test_long_numbers_count_as_work():
    long = Poly.of(10**50_000) + Poly.of("x")
    with pytest.raises(Rejected, match="limit"):
        expand([[long] * 1000])
