"""The program with a residual, in which the data shapes a law that the axioms do not give."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import log, prod

import numpy as np

from hilbert_lang.algebra.polynomials import primitive
from hilbert_lang.algebra.ring import factor
from hilbert_lang.budget import Budget
from hilbert_lang.certificate.model import Attempt, Certificate, Unsolved
from hilbert_lang.evidence.fit import Fit, assess
from hilbert_lang.kernel import Poly
from hilbert_lang.lower.distance import DEFAULT_PROOF_DEGREE, nearest
from hilbert_lang.lower.formulation import Formulation
from hilbert_lang.lower.identity import Limits, TooLarge, inexact_identity
from hilbert_lang.lower.program import Floats, solve
from hilbert_lang.lower.recover import simple
from hilbert_lang.lower.scales import Scales
from hilbert_lang.search.programs.setting import Setting, columns_of
from hilbert_lang.search.squares import prove_by_squares
from hilbert_lang.theory.goal import Goal, Lemmas

HIGHEST_DEGREE = 5
MAX_COLUMNS = 20_000  # the rows of data are dense in the law's columns
REWEIGHTINGS = 3
NEGLIGIBLE = 1e-7  # beside the largest term


@dataclass(frozen=True)
class _Candidate:
    law: Poly
    fit: Fit

    @property
    def credible(self) -> bool:
        """With a coefficient for every other row, a law would fit anything."""
        return not self.fit.contradicted and 2 * (len(self.law) - 1) <= self.fit.rows

    @property
    def description_length(self) -> float:
        rows, error = self.fit.rows, max(self.fit.rms_relative_error, NEGLIGIBLE)
        return rows * log(error) + len(self.law) * (2 + log(rows)) + self.law.degree


def fit_directly(goal: Goal, lemmas: Lemmas, budget: Budget) -> Attempt:
    setting = Setting.of(goal, lemmas, budget)
    if goal.target not in columns_of(goal, goal.measured):
        return Unsolved(f"the data has no values of {goal.target}", "bind it in the `data` block")
    found: list[_Candidate] = []
    for limits in ladder(goal):
        budget.say(f"solving the program of {limits}, with a residual")
        try:
            laws = _laws(formulate(setting, limits), goal, budget)
        except TooLarge as size:
            if found:
                break
            return Unsolved(f"the program was not built: {size}", "lower the degrees")
        found += [_Candidate(law, fit) for law in laws if (fit := assess(goal, law))]
    credible = [candidate for candidate in found if candidate.credible]
    if not credible:
        return Unsolved(
            "the fit is poor: the program gave no law that fits the data with few enough terms",
            "change `weights` or `degree`, add rows, or leave out `method` for a wider search",
        )
    law = min(credible, key=lambda candidate: candidate.description_length).law
    residual, steps = nearest(_with_distance(goal), law, lemmas, budget, prove_by_squares)
    return Certificate("fitted", steps, law, residual)


def ladder(goal: Goal) -> list[Limits]:
    options = goal.options
    degrees = range(1, HIGHEST_DEGREE + 1) if options.degree is None else [options.degree]
    proof = DEFAULT_PROOF_DEGREE if options.proof_degree is None else options.proof_degree
    return [Limits(degree, proof, options.max_power) for degree in degrees]


def formulate(setting: Setting, limits: Limits) -> Formulation:
    goal = setting.goal
    valued = list(columns_of(goal, goal.measured))
    question = replace(setting.question(), measured=valued)
    identity = inexact_identity(question, limits, setting.knowledge.budget, MAX_COLUMNS)
    return setting.formulation(identity, "l2" if goal.options.distance == "l2" else "l1")


def _with_distance(goal: Goal) -> Goal:
    return replace(goal, options=replace(goal.options, distance=goal.options.distance or "l1"))


def _laws(formulation: Formulation, goal: Goal, budget: Budget) -> list[Poly]:
    """Each solution weighs the rows for the next, so that the loss nears the relative error."""
    scales, laws = formulation.scales(), list[Poly]()
    previous = None
    for _ in range(REWEIGHTINGS):
        solution = solve(formulation.program(scales, previous), goal.options.solver, budget)
        if solution is None:
            break
        previous = solution["law"]
        if (law := _rounded(formulation, scales, previous)) in laws:
            break
        laws.append(law)
    return laws


def _rounded(formulation: Formulation, scales: Scales, values: Floats) -> Poly:
    """In the user's units, with short coefficients and without the factors free of the target."""
    keys, largest = formulation.identity.law, int(abs(values).argmax())
    unit = scales.law_factor(keys[largest])
    terms = {}
    for index in np.flatnonzero(abs(values) > NEGLIGIBLE * abs(values[largest])).tolist():
        ratio = Fraction(values[index] / values[largest]) * scales.law_factor(keys[index]) / unit
        terms[keys[index]] = simple(ratio)
    parts = factor(formulation.identity.packing.poly(terms))[1]
    held = [part for part, _ in parts if formulation.target in part.names and len(part) > 1]
    return primitive(prod(held, start=Poly.of(1)))
