"""The law that the data supports, where the axioms give none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hilbert_lang.budget import Budget
from hilbert_lang.certificate.model import Attempt, Certificate, Unsolved
from hilbert_lang.check.fitted import MAX_TERMS, distance, has_equations
from hilbert_lang.check.laws import require_law
from hilbert_lang.check.regression import MIN_ROWS, Regression
from hilbert_lang.fit.ranking import Candidate, Search
from hilbert_lang.fit.score import refit
from hilbert_lang.fit.setting import columns_of, prior_of, table_of
from hilbert_lang.fit.table import Table
from hilbert_lang.kernel import Poly, Rejected, Step
from hilbert_lang.presolve.equalities import LIGHT, prove_equal
from hilbert_lang.presolve.knowledge import Knowledge
from hilbert_lang.theory.goal import Goal, Lemmas, Weights

MAX_INPUTS = 16
SCORING_ROWS = 1_000
FEW_ROWS = 30  # on more, weighing each row by its own noisy value would bias the coefficients
RESCORED = 12
RANKED = 5
CLOSE_BITS = 15.0

_MORE_DATA = "add rows over a wider range, declare units, state the `noise:`, or add axioms"


def fit_law(goal: Goal, lemmas: Lemmas, budget: Budget) -> Attempt:
    assert goal.data is not None and goal.target is not None
    columns = columns_of(goal)
    if goal.target not in columns:
        reason = f"the axioms give no law for `{goal.target}`, and the data has no column for it"
        return Unsolved(reason, f"bind `{goal.target}` in `data {goal.data.name}`")
    with np.errstate(all="ignore"):
        whole = table_of(goal, [goal.target, *(n for n in columns if n != goal.target)])
        return _fit(goal, lemmas, budget, whole, [n for n in columns if n != goal.target])


def _fit(goal: Goal, lemmas: Lemmas, budget: Budget, whole: Table, inputs: list[str]) -> Attempt:
    assert goal.data is not None and goal.target is not None
    varies = np.ptp(whole.values, axis=0) != 0
    names = [name for name, kept in zip([goal.target, *inputs], varies, strict=True) if kept]
    whole = replace(whole, values=whole.values[:, varies])
    if obstacle := _obstacle(goal.target, names, whole):
        return obstacle
    sampled = replace(goal, data=goal.data.sample(SCORING_ROWS))
    table = whole.take(np.array(goal.data.sample_rows(SCORING_ROWS)))
    search = Search(names, prior_of(goal, names, budget), partial(_is_law, goal), budget)
    candidates = search.rank(table)
    if candidates and (len(table) > FEW_ROWS or goal.data.uncertainties):
        table = _reweighed(sampled, table, candidates[0].law)
        candidates = search.rescore((c.scored.form for c in candidates[:RESCORED]), table)
    if not candidates:
        return Unsolved(
            "no law within the goal's limits fits the data", "raise `degree:` or `max_power:`"
        )
    shown = _shortlist(candidates)
    doubt = search.doubt(shown[0], table) or _constant_input(inputs, names)
    if weights := goal.options.weights:
        shown.sort(key=lambda c: _objective(sampled, lemmas, budget, weights, c.law))
    laws = [candidate.law for candidate in shown]
    if not doubt and len(whole) > len(table):
        budget.say("fitting the best law to every row")
        final = refit(shown[0].scored, _reweighed(goal, whole, laws[0]), search.prior)
        laws[0] = final.law(names) if final and _is_law(goal, final.law(names)) else laws[0]
    if doubt := doubt or _misfit(goal, laws[0]):
        hint = _MORE_DATA if len(names) > len(inputs) else "vary it, or make it a `const`"
        return Unsolved(f"the fit is poor: {doubt}", hint, ranking=tuple(laws))
    return _certificate(goal, lemmas, budget, laws)


def _obstacle(target: str, names: Sequence[str], table: Table) -> Unsolved | None:
    poor = "the data is too poor to determine a law"
    if len(table) < MIN_ROWS:
        return Unsolved(f"{poor}: it has fewer than {MIN_ROWS} rows", _MORE_DATA)
    if target not in names:
        return Unsolved(f"{poor}: `{target}` is the same on every row", _MORE_DATA)
    if len(names) < 2:
        reason = f"{poor}: no measured variable but `{target}` varies in it"
        return Unsolved(reason, f"measure and vary what `{target}` depends on")
    if len(names) > MAX_INPUTS + 1:
        reason = f"a fit takes at most {MAX_INPUTS} measured variables beside the target"
        return Unsolved(reason, "give this goal a shorter `measure` block")
    if not np.isfinite(table.values).all():
        name = names[int(np.argmin(np.isfinite(table.values).all(axis=0)))]
        return Unsolved(f"`{name}` has no real value on some rows", "leave those rows out")
    if len(table.sample(SCORING_ROWS).without_zeros()) < MIN_ROWS:
        return Unsolved(f"{poor}: fewer than {MIN_ROWS} rows are free of zeros", _MORE_DATA)
    return None


def _constant_input(inputs: Sequence[str], varying: Sequence[str]) -> str | None:
    constant = next((name for name in inputs if name not in varying), None)
    return constant and f"`{constant}` is the same on every row, so its part in the law is unknown"


def _misfit(goal: Goal, law: Poly) -> str | None:
    fault = Regression(goal, law).fault()
    return fault and f"the best law found does not fit, as {fault}"


def _is_law(goal: Goal, law: Poly) -> bool:
    try:
        require_law(goal, law)
    except Rejected:
        return False
    return len(law) <= MAX_TERMS


def _reweighed(goal: Goal, table: Table, law: Poly) -> Table:
    """With a law at hand, each row's noise follows from its prediction and its uncertain inputs."""
    regression = Regression(goal, law)
    return Table(table.values, regression.sigmas, regression.predicted)


def _shortlist(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The best, its close rivals, and then the best of each smaller size."""
    limit = candidates[0].scored.bits + CLOSE_BITS
    shown = [candidate for candidate in candidates[:3] if candidate.scored.bits < limit]
    for candidate in candidates[len(shown) :]:
        sizes = {len(other.law) for other in shown}
        longer = len(candidate.law) > len(shown[0].law)
        if len(candidate.law) not in sizes and (not longer or candidate.scored.bits < limit):
            shown.append(candidate)
    return shown[:RANKED]


def _objective(goal: Goal, lemmas: Lemmas, budget: Budget, weights: Weights, law: Poly) -> float:
    """The paper's three terms, each free of units: the error, the distance, the number of terms."""
    error = Regression(goal, law).error
    apart = distance(goal, law, _nearest(goal, lemmas, budget, law)[0]) if weights.theory else 0
    return (
        float(weights.data) * 100 * error
        + float(weights.theory) * apart
        + float(weights.size) * len(law)
    )


def _nearest(
    goal: Goal, lemmas: Lemmas, budget: Budget, law: Poly
) -> tuple[Poly, tuple[Step, ...]]:
    if not has_equations(goal):
        return law, ()
    from hilbert_lang.lower.distance import nearest

    return nearest(goal, law, lemmas, budget)


def _certificate(goal: Goal, lemmas: Lemmas, budget: Budget, laws: Sequence[Poly]) -> Certificate:
    law = laws[0]
    if has_equations(goal):
        budget.say("comparing the fitted law with the axioms")
        knowledge = Knowledge(goal, lemmas, budget)
        if (proved := prove_equal(knowledge, law, (LIGHT,))) is not None:
            return Certificate("law", knowledge.proof.extract([proved]), law)
    residual, steps = _nearest(goal, lemmas, budget, law)
    return Certificate("fitted", steps, law, residual, ranking=tuple(laws))
