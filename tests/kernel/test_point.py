from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hilbert_lang.kernel import PI, Context, Evaluation, Fact, Helper, Poly, Ratio, Rejected, refute
from hilbert_lang.theory.notation import read

X = Ratio(read("x"))
HELPERS = {
    "sqrt": (Helper("h", "root", X, 2), lambda x: mpmath.sqrt(x) if x >= 0 else 0),
    "cbrt": (Helper("h", "root", X, 3), lambda x: mpmath.sign(x) * mpmath.cbrt(abs(x))),
    "abs": (Helper("h", "abs", Ratio(read("x"), read("-pi"))), lambda x: abs(x / mpmath.pi)),
    "sin": (Helper("h", "sin", X, partner="other"), mpmath.sin),
    "cos": (Helper("h", "cos", Ratio(read("pi*x")), partner="other"), mpmath.cospi),
}


def as_float(value):
    return mpmath.mpf(value.numerator) / value.denominator


@pytest.mark.parametrize("name", HELPERS)
@given(x=st.fractions(-20, 20, max_denominator=12))
def test_a_helper_is_enclosed_tightly(name, x):
    helper, function = HELPERS[name]
    low, high = Evaluation([PI, helper], {"x": Poly.of(x)}).enclose(read("h"))
    with mpmath.workdps(90):
        slack = mpmath.mpf(10) ** -80
        assert as_float(low) - slack <= function(as_float(x)) <= as_float(high) + slack
    assert high - low < Fraction(1, 10**40)


def test_a_counterexample_satisfies_the_axioms_and_breaks_the_claim():
    context, claim = Context({"a": (Fact(read("x - 1"), ">="),)}), [Fact(read("x - 2"), ">")]
    assert refute(context, {"x": read("2")}, claim).broken == claim[0]
    with pytest.raises(Rejected, match="satisfy a"):
        refute(context, {"x": read("0")}, claim)
    with pytest.raises(Rejected, match="break the claim"):
        refute(context, {"x": read("3")}, claim)
    with pytest.raises(Rejected, match="no value for x"):
        refute(context, {}, claim)


def test_a_point_cannot_choose_a_sine_or_pi():
    context = Context({}, (PI, HELPERS["sin"][0]))
    below_its_angle = [Fact(read("x - h"), ">=")]
    for cheat in ("h", "pi"):
        with pytest.raises(Rejected):
            refute(context, {"x": read("0"), cheat: read("1")}, below_its_angle)


def test_an_equality_that_enclosures_cannot_decide_is_not_broken():
    context = Context({}, (HELPERS["sqrt"][0],))
    with pytest.raises(Rejected, match="break the claim"):
        refute(context, {"x": read("2")}, [Fact(read("h^2 - x"), "=")])
