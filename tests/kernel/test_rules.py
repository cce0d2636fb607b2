"""Each rule, once used well and then in each way that would prove something false."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest

from hilbert_lang.kernel import (
    FALSE,
    PI,
    Context,
    Fact,
    Helper,
    Multiple,
    Ratio,
    Rejected,
    Square,
    Step,
    Verified,
    verify,
)
from hilbert_lang.theory.notation import read


def fact(text):
    poly, relation, _ = text.rsplit(" ", 2)
    return Fact(read(poly), relation)


def follows(axioms, *steps, helpers=(), lemmas=None):
    """Verify the last step. The axioms are the first steps."""
    context = Context({text: (fact(text),) for text in axioms}, helpers, lemmas or {})
    cited = [Step("axiom", fact(text), name=text) for text in axioms]
    return verify(context, [*cited, *steps], [steps[-1].fact])


def combine(text, *multiples, **more):
    pairs = tuple(Multiple(read(multiplier), index) for multiplier, index in multiples)
    return Step("combine", fact(text), multiples=pairs, **more)


def squares(text, *terms, **more):
    parts = tuple(Square(weight, read(base), factors) for weight, base, factors in terms)
    return Step("squares", fact(text), squares=parts, **more)


def assume(text):
    return Step("assume", fact(text))


VALID = {
    "a sum": (["x - y = 0", "y - z = 0"], combine("x - z = 0", ("1", 0), ("1", 1))),
    "cancelling": (["m*x = 0", "m != 0"], combine("x = 0", ("1", 0), given=(1,))),
    "a power": (["x^3 = 0"], combine("x = 0", ("1", 0), power=3)),
    "a square": ([], squares("x^2 - 2*x + 1 >= 0", (1, "x - 1", ()))),
    "a strict sum": (["y > 0"], squares("x^2 + y > 0", (1, "x", ()), (1, "1", (0,)))),
    "a nonzero squared": (["x != 0"], squares("x^2 > 0", (1, "1", (0,)))),
    "dividing": (["x*y >= 0", "y > 0"], squares("x >= 0", (1, "1", (0,)), given=(1,))),
    "a factor": (["x*y != 0"], Step("nonzero", fact("x != 0"), (0,), cofactor=read("y"))),
    "a contradiction": (
        ["x - 1 = 0"],
        assume("x = 0"),
        combine("1 = 0", ("1", 1), ("-1", 0)),
        Step("absurd", fact("x != 0"), (1, 2)),
    ),
    "cases": (
        ["x*y = 0", "x - y = 0"],
        assume("y = 0"),
        combine("x = 0", ("1", 1), ("1", 2)),
        assume("y != 0"),
        combine("x = 0", ("1", 0), given=(4,)),
        Step("cases", fact("x = 0"), (2, 3, 4, 5)),
    ),
}

INVALID = {
    "an axiom that is not in force": ([], Step("axiom", fact("x = 0"), name="x = 0")),
    "a misquoted axiom": (["x >= 0"], Step("axiom", fact("x > 0"), name="x >= 0")),
    "a wrong identity": (["x - y = 0"], combine("x + y = 0", ("1", 0))),
    "citing itself": ([], combine("x = 0", ("1", 0))),
    "citing from the end": ([], combine("x = 0", ("1", -1))),
    "a multiple of an inequality": (["x >= 0"], combine("x = 0", ("1", 0))),
    "cancelling what may be zero": (["m*x = 0", "m >= 0"], combine("x = 0", ("1", 0), given=(1,))),
    "cancelling zero": (["m*x = 0", "m = 0"], combine("x = 0", ("1", 0), given=(1,))),
    "combining to a strict fact": (["x = 0"], combine("x > 0", ("1", 0))),
    "the power zero": (["1 = 0"], combine("x = 0", ("1", 0), power=0)),
    "a negative weight": ([], squares("-x^2 >= 0", (-1, "x", ()))),
    "a zero weight": ([], squares("0 > 0", (0, "1", ()))),
    "a zero base": ([], squares("0 > 0", (1, "0", ()))),
    "a square that may vanish": ([], squares("x^2 > 0", (1, "x", ()))),
    "a factor that may vanish": (["x >= 0"], squares("x > 0", (1, "1", (0,)))),
    "an equality as a factor": (["x = 0"], squares("x > 0", (1, "1", (0,)))),
    "a nonzero as positive": (["x != 0"], squares("x > 0", (1, "1", (0,)))),
    "squares as an equality": ([], squares("x^2 = 0", (1, "x", ()))),
    "dividing by unknown sign": (
        ["x*y >= 0", "y != 0"],
        squares("x >= 0", (1, "1", (0,)), given=(1,)),
    ),
    "nonzero from nonnegative": (["x >= 0"], Step("nonzero", fact("x != 0"), (0,))),
    "positive from nonzero": (["x != 0"], Step("nonzero", fact("x > 0"), (0,))),
    "denying an axiom": (["x = 0", "1 = 0"], Step("absurd", fact("x != 0"), (0, 1))),
    "no contradiction": ([], assume("x = 0"), Step("absurd", fact("x != 0"), (0, 0))),
    "too strong a negation": (["1 = 0"], assume("x > 0"), Step("absurd", fact("-x > 0"), (1, 0))),
    "cases that leave a gap": (
        ["y = 0"],
        assume("x > 0"),
        assume("-x > 0"),
        Step("cases", fact("y = 0"), (1, 0, 2, 0)),
    ),
    "a case that ends elsewhere": (
        [],
        assume("x = 0"),
        assume("x != 0"),
        Step("cases", fact("x = 0"), (0, 0, 1, 1)),
    ),
    "an unknown rule": ([], Step("trust", fact("x = 0"))),
}


@pytest.mark.parametrize("name", VALID)
def test_accepts(name):
    verified = follows(*VALID[name])
    assert verified.facts == (VALID[name][-1].fact,)
    assert not verified.assumes


@pytest.mark.parametrize("name", INVALID)
def test_rejects(name):
    with pytest.raises(Rejected, match=r"step \d"):
        follows(*INVALID[name])


def test_a_theorem_carries_only_the_axioms_that_it_used():
    verified = follows(["x = 0", "y = 0"], combine("2*x = 0", ("2", 0)))
    assert verified.hypotheses == (("x = 0", fact("x = 0")),)


def test_an_assumption_stays_open():
    verified = follows(["m*x = 0"], assume("m != 0"), combine("x = 0", ("1", 0), given=(1,)))
    assert verified.assumes == (fact("m != 0"),)


def test_a_case_cannot_borrow_the_other_cases_assumption():
    steps = assume("x = 0"), assume("x != 0"), Step("cases", fact("x = 0"), (0, 0, 1, 0))
    assert follows([], *steps).assumes == (fact("x = 0"),)


def test_a_short_proof_gets_a_short_allowance():
    bomb = combine("a + b + c + d + 1 = 0", power=40)
    with pytest.raises(Rejected, match="work limit"):
        follows([], bomb)


def test_the_statement_must_be_reached():
    with pytest.raises(Rejected, match="do not reach"):
        verify(Context({}), [combine("0 = 0")], [FALSE])


def test_a_root_is_defined_only_on_its_domain():
    root = (Helper("s", "root", Ratio(read("x")), 2),)
    definition = Step("definition", fact("s^2 - x = 0"), name="s")
    assert follows(["x >= 0"], replace(definition, given=(0,)), helpers=root).facts
    with pytest.raises(Rejected, match="domain"):
        follows([], definition, helpers=root)


def test_an_odd_root_has_no_sign():
    root = (Helper("s", "root", Ratio(read("x")), 3),)
    with pytest.raises(Rejected, match="no definition"):
        follows([], Step("definition", fact("s >= 0"), name="s"), helpers=root)


def test_the_bounds_on_pi_are_true():
    with mpmath.workdps(80):
        pi = Fraction(mpmath.nstr(mpmath.pi, 75))
    for bound in PI.definition():
        assert bound.poly.terms[(("pi", 1),)] * pi + bound.poly.terms[()] > 0


def test_a_lemma_keeps_its_hypotheses():
    lemma = follows(["x - 1 > 0"], squares("x > 0", (1, "1", (0,)), (1, "1", ())))
    use = Step("lemma", fact("x > 0"), name="first")
    assert follows(["x - 1 > 0"], replace(use, given=(0,)), lemmas={"first": lemma}).facts
    with pytest.raises(Rejected, match="condition"):
        follows([], use, lemmas={"first": lemma})


def test_only_the_kernel_makes_a_theorem():
    with pytest.raises(TypeError):
        Verified((FALSE,), (), (), object())
    with pytest.raises((TypeError, ValueError)):
        replace(follows(*VALID["a square"]), facts=(FALSE,))
