"""What the kernel reasons about: facts, helper variables, and what a proof may cite."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, field
from fractions import Fraction
from typing import Literal

from hilbert_lang.kernel.polynomial import Number, Poly

Relation = Literal["=", ">=", ">", "!="]

PI_BELOW = Fraction("3.14159265358979323846264338327950288419716939937510")
PI_ABOVE = PI_BELOW + Fraction(1, 10**50)
SEAL = object()  # private to the kernel; tests/test_layers.py holds the other packages to that


@dataclass(frozen=True)
class Fact:
    """`poly RELATION 0`, about real values of the variables."""

    poly: Poly
    relation: Relation

    def negated(self) -> Fact:
        if self.relation in ("=", "!="):
            return Fact(self.poly, "!=" if self.relation == "=" else "=")
        return Fact(-self.poly, ">" if self.relation == ">=" else ">=")

    def holds_for(self, value: Number) -> bool:
        return {"=": value == 0, ">=": value >= 0, ">": value > 0, "!=": value != 0}[self.relation]

    @property
    def absurd(self) -> bool:
        return self.poly.constant is not None and not self.holds_for(self.poly.constant)


FALSE = Fact(Poly.of(1), "=")


@dataclass(frozen=True)
class Ratio:
    numerator: Poly
    denominator: Poly = field(default_factory=lambda: Poly.of(1))


@dataclass(frozen=True)
class Helper:
    """A variable that stands for a function of others. Off its domain, it stands for zero.

    `root` is the real root of that `index`, and `value` the argument itself: a named constant.
    A sine or cosine names the other of the pair as its `partner`.
    """

    name: str
    function: Literal["root", "abs", "sin", "cos", "value", "pi"]
    argument: Ratio = field(default_factory=lambda: Ratio(Poly.of(0)))
    index: int = 1
    partner: str = ""

    def domain(self) -> tuple[Fact, ...]:
        top, bottom = self.argument.numerator, self.argument.denominator
        facts = [] if bottom.constant else [Fact(bottom, "!=")]
        if self.function == "root" and self.index % 2 == 0:
            facts.append(Fact(top * bottom, ">="))
        return tuple(facts)

    def definition(self) -> dict[Fact, tuple[Fact, ...]]:
        """Each fact that is true of this helper, with the conditions under which it is."""
        it, top, bottom = Poly.of(self.name), self.argument.numerator, self.argument.denominator
        if self.function == "pi":
            return {Fact(it - PI_BELOW, ">"): (), Fact(-it + PI_ABOVE, ">"): ()}
        if self.function in ("sin", "cos"):
            return {Fact(it**2 + Poly.of(self.partner) ** 2 - 1, "="): self.domain()}
        if self.function == "abs":
            return {Fact((bottom * it) ** 2 - top**2, "="): self.domain(), Fact(it, ">="): ()}
        equation = {Fact(bottom * it**self.index - top, "="): self.domain()}
        return equation | ({} if self.index % 2 else {Fact(it, ">="): ()})


PI = Helper("pi", "pi")


@dataclass(frozen=True)
class Verified:
    """A theorem: wherever the `hypotheses` and `assumes` hold, so do the `facts`."""

    facts: tuple[Fact, ...]
    hypotheses: tuple[tuple[str, Fact], ...]  # each with the name of its axiom
    assumes: tuple[Fact, ...]
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not SEAL:
            raise TypeError("only the kernel makes a Verified")

    @property
    def conditions(self) -> tuple[Fact, ...]:
        """What must be shown to use this as a lemma."""
        return tuple(dict.fromkeys([*(fact for _, fact in self.hypotheses), *self.assumes]))


@dataclass(frozen=True)
class Context:
    """All that a proof may cite. It comes from the source, never from a certificate."""

    axioms: Mapping[str, tuple[Fact, ...]]
    helpers: tuple[Helper, ...] = ()  # each after those that its argument holds
    lemmas: Mapping[str, Verified] = field(default_factory=dict)
