"""The law for a target, derived exactly, with as few conditions as can be managed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice

from hilbert_lang.algebra.numeric import Sample
from hilbert_lang.algebra.polynomials import derivative, primitive, proportion
from hilbert_lang.algebra.proof import Ref
from hilbert_lang.budget import Budget
from hilbert_lang.certificate.model import Attempt, Certificate, Unsolved
from hilbert_lang.check.laws import within_limits
from hilbert_lang.kernel import Fact, Poly
from hilbert_lang.presolve.derivation import Derivation, Underdetermined, by_basis, by_chain
from hilbert_lang.presolve.effort import GaveUp
from hilbert_lang.presolve.equalities import HEAVY, LIGHT, prove_equal
from hilbert_lang.presolve.knowledge import Knowledge
from hilbert_lang.presolve.pinching import pinch
from hilbert_lang.presolve.points import solutions
from hilbert_lang.search.conditions import MAX_LAW_TERMS, discharge
from hilbert_lang.search.squares import prove_by_squares
from hilbert_lang.theory.constraints import constraints
from hilbert_lang.theory.goal import Goal, Lemmas
from hilbert_lang.theory.notation import show_fact
from hilbert_lang.theory.relevance import relevant_part

# Pivot orders differ in cost by many powers of ten, so each gets a turn before any gets long.
SCHEDULE = [(4e6, range(3)), (6e7, range(6)), (2e9, range(6))]
MORE_ORDERS = (1, 2)
BASIS_WORK = 2e7
MAX_SAMPLES = 4
MAX_LAWS_TRIED = 4


def derive_law(goal: Goal, lemmas: Lemmas, budget: Budget) -> Attempt:
    goal = relevant_part(goal)
    knowledge = Knowledge(goal, lemmas, budget)
    knowledge.unlock(partial(_show_condition, knowledge))
    budget.say("eliminating the hidden variables")
    sample = _generic_sample(knowledge)
    if pinch(knowledge, sample, partial(prove_by_squares, knowledge)):
        sample = _generic_sample(knowledge)
    found = _eliminate(knowledge, sample)
    if isinstance(found, Underdetermined):
        return _explain(knowledge, found)
    best = _best_certified(knowledge, found)
    if best and best.sample and best.law and len(best.law) <= MAX_LAW_TERMS:
        best = _with_fewest_conditions(knowledge, sample, best)
    if best is None:
        reason = (
            "a law follows only under conditions that no solution of the axioms was seen to meet"
        )
        return Unsolved(reason, "declare the variables' signs, to rule out the other branches")
    if not _keeps_limits(goal, best):
        from hilbert_lang.search.direct import lower_remainder

        return lower_remainder(goal, lemmas, budget)
    return best


def certify(
    goal: Goal, knowledge: Knowledge, law: Ref, assumptions: Sequence[Ref]
) -> Certificate | None:
    """The certificate of a derived law, unless it needs conditions that no solution meets."""
    proof = knowledge.proof
    law, remaining = discharge(knowledge, law, assumptions)
    poly = primitive(proof.fact(law).poly)
    law = _restated(knowledge, law, poly)
    certificate = Certificate("law", proof.extract([law]), poly)
    if not remaining:
        return certificate
    facts = [*constraints(relevant_part(goal), values=True), *map(proof.fact, remaining)]
    facts.append(Fact(derivative(poly, goal.target or ""), "!="))
    if (sample := next(solutions(facts, (), knowledge.budget, range(64)), None)) is None:
        return None
    return replace(certificate, sample={n: Fraction(value) for n, value in sample.values.items()})


def _restated(knowledge: Knowledge, ref: Ref, poly: Poly) -> Ref:
    """A step for this multiple of an equality. The scaling is folded in where it can be."""
    proof = knowledge.proof
    step = proof.steps[ref]
    ratio = proportion(poly, step.fact.poly) or 0
    if ratio == 1:
        return ref
    if step.rule != "combine":
        return proof.combine(poly, [(Poly.of(ratio), ref)])
    multiples = [(multiplier * ratio**step.power, cited) for multiplier, cited in step.multiples]
    return proof.combine(poly, multiples, step.given, step.power)


def _show_condition(knowledge: Knowledge, fact: Fact) -> Ref | None:
    if fact.relation == "=":
        return prove_equal(knowledge, fact.poly, (LIGHT,))
    return prove_by_squares(knowledge, fact)


def _samples(knowledge: Knowledge, *more: Fact) -> Iterator[Sample]:
    facts = [*map(knowledge.proof.fact, knowledge.known), *more]
    return solutions(facts, knowledge.goal.measured, knowledge.budget)


def _generic_sample(knowledge: Knowledge) -> Sample | None:
    """A zero often marks a degenerate branch, so look a little further for one with fewer."""
    seen = []
    for sample in islice(_samples(knowledge), MAX_SAMPLES):
        if all(sample.values.values()):
            return sample
        seen.append(sample)
    return max(seen, key=lambda sample: sum(map(bool, sample.values.values())), default=None)


def _eliminate(knowledge: Knowledge, sample: Sample | None) -> list[Derivation] | Underdetermined:
    found: list[Derivation] | Underdetermined | None = None
    for work, order in ((work, order) for work, orders in SCHEDULE for order in orders):
        with suppress(GaveUp):
            found = by_chain(knowledge, sample, work, order)
            break
    if isinstance(found, list) or (found and found.certain):
        return found
    knowledge.budget.say("computing a Gröbner basis")
    with suppress(GaveUp):
        if laws := by_basis(knowledge, sample, BASIS_WORK if found else float("inf")):
            return laws
    return found or Underdetermined((), certain=False)


def _best_certified(knowledge: Knowledge, found: Sequence[Derivation]) -> Certificate | None:
    """The simplest law that needs no condition, or else the simplest of all."""
    conditional = None
    for derived in found[:MAX_LAWS_TRIED]:
        certificate = certify(knowledge.goal, knowledge, derived.law, derived.assumptions)
        if certificate and not certificate.sample:
            return certificate
        conditional = conditional or certificate
    return conditional


def _with_fewest_conditions(
    knowledge: Knowledge, sample: Sample | None, best: Certificate
) -> Certificate:
    """Other pivots may need fewer conditions, and another branch may hold the law worth having."""
    conditions = _conditions(best)
    elsewhere = (next(_samples(knowledge, fact.negated()), None) for fact in conditions[:3])
    tries = [(sample, order) for order in MORE_ORDERS] + [(s, 0) for s in elsewhere if s]
    for point, order in tries:
        with suppress(GaveUp):
            found = by_chain(knowledge, point, HEAVY, order)
            if isinstance(found, list) and (other := _best_certified(knowledge, found[:1])):
                best = min(best, other, key=_count_conditions if point is sample else _narrowness)
        if not best.sample:
            break
    return best


def _conditions(certificate: Certificate) -> list[Fact]:
    steps = certificate.steps
    closed = {index for s in steps if s.rule in ("absurd", "cases") for index in s.given[::2]}
    return [s.fact for index, s in enumerate(steps) if s.rule == "assume" and index not in closed]


def _count_conditions(certificate: Certificate) -> int:
    return len(_conditions(certificate))


def _narrowness(certificate: Certificate) -> int:
    """Of `v' = v` and the law of a real collision, the second ties more variables together."""
    return -len(certificate.law.names) if certificate.law else 0


def _keeps_limits(goal: Goal, certificate: Certificate) -> bool:
    limit = goal.options.proof_degree
    multipliers = (multiplier for step in certificate.steps for multiplier, _ in step.multiples)
    if limit is not None and any(multiplier.degree > limit for multiplier in multipliers):
        return False
    return certificate.law is not None and within_limits(certificate.law, goal.options)


def _explain(knowledge: Knowledge, found: Underdetermined) -> Unsolved:
    goal, free = knowledge.goal, found.free
    reason = f"the axioms do not fix {goal.target} from the measured variables"
    if not found.certain:
        reason = f"no law for {goal.target} was found"
    hint = "add an axiom that ties it to them, or give data to fit"
    if free:
        listed = ", ".join(free[:8]) + ", ..." * (len(free) > 8)
        reason += f": the hidden {'variable' if len(free) == 1 else 'variables'} {listed} "
        reason += f"{'is' if len(free) == 1 else 'are'} left free"
        hint = f"measure {'it' if len(free) == 1 else 'them'}, add an axiom, or give data to fit"
    for name, unmet in knowledge.waiting:
        if name in goal.lemmas and unmet:
            hint += f"; the lemma `{name}` needs {show_fact(unmet[0])}, which was not shown"
    return Unsolved(reason, hint)
