"""From a table to its laws, best first, and the reasons not to believe the best."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import log2

import numpy as np

from hilbert_lang.budget import Budget
from hilbert_lang.check.regression import shape
from hilbert_lang.fit.forms import Form
from hilbert_lang.fit.numbers import FREE_BITS
from hilbert_lang.fit.prior import Prior
from hilbert_lang.fit.products import Products
from hilbert_lang.fit.score import OVERALL_WIDTH, Scored, data_bits, score
from hilbert_lang.fit.shapes import best_shape, has_pattern
from hilbert_lang.fit.sums import Sums
from hilbert_lang.fit.table import Table
from hilbert_lang.kernel import Poly

PRODUCT_ROWS = 20
SUM_ROWS = 64
SHAPE_ROWS = 32
SURE_BITS = 7.0  # by which a law must beat chance: the odds are then over a hundred to one

_SCORED = 32
_SCORED_OF_EACH_SIZE = 2
_FAR_BITS = 25.0
_EXACT = 1e-10


@dataclass(frozen=True)
class Candidate:
    law: Poly
    scored: Scored


@dataclass(frozen=True)
class Search:
    """`names` are those of the table's columns. Only a law that is `allowed` is ranked."""

    names: Sequence[str]
    prior: Prior
    allowed: Callable[[Poly], bool]
    budget: Budget

    def rank(self, table: Table) -> list[Candidate]:
        """Forms are found on a few rows, and scored on all. Some rows must hold no zero."""
        usable, prior = table.without_zeros(), self.prior
        self.budget.say("fitting products of short sums")
        few = usable.sample(PRODUCT_ROWS)
        products = self._shortlist(Products(few, prior).search(self.budget))
        self.budget.say("fitting sparse sums")
        more = usable.sample(SUM_ROWS)
        searches = (Sums(more, prior, w).search(self.budget) for w in more.search_weights())
        sums = self._shortlist(found for search in searches for found in search)
        return self.rescore([*products, *sums], table)

    def rescore(self, forms: Iterable[Form], table: Table) -> list[Candidate]:
        """The best candidate for each set of terms."""
        scored = []
        for form in forms:
            self.budget.check()
            scored.append(score(form, table, self.prior))
        best: list[Candidate] = []
        for found in sorted(filter(None, scored), key=lambda found: found.bits):
            if not (np.isfinite(found.bits) and self.allowed(law := found.law(self.names))):
                continue
            twin = next((i for i, c in enumerate(best) if _agree(c.scored, found, table)), None)
            if twin is not None:
                if (law.degree, len(law)) < (best[twin].law.degree, len(best[twin].law)):
                    best[twin] = Candidate(law, replace(found, bits=best[twin].scored.bits))
            elif all(shape(law, self.names) != shape(c.law, self.names) for c in best):
                best.append(Candidate(law, found))
        return best

    def doubt(self, best: Candidate, table: Table) -> str | None:
        """Why the data does not establish this law, if it does not."""
        scored, names = best.scored, self.names
        if _chance_bits(table) < scored.bits + SURE_BITS:
            return "no law explains the data clearly better than chance would"
        scales = table.noise_models[scored.noise]
        if np.abs(scored.residuals * scales).max() < _EXACT * np.abs(table.target).max():
            return None
        few = table.without_zeros().sample(SHAPE_ROWS)
        shape, own = best_shape(few, self.prior), score(scored.form, few, self.prior)
        if own and shape.bits < own.bits:
            return f"the data follows {shape.name} better than any polynomial law"
        if table.sigmas is None and has_pattern(table, scored.residuals):
            return f"the errors of the best law for `{names[0]}` form a pattern, as noise would not"
        return None

    def _shortlist(self, found: Iterable[tuple[float, Form]]) -> list[Form]:
        """Those near the best by a rough score, and the best of each size for the ranking."""
        kept: list[Form] = []
        sizes: list[int] = []
        lowest = None
        for bits, form in sorted(found, key=lambda pair: pair[0]):
            size = len(form.logs)
            near = len(kept) < _SCORED and (lowest is None or bits < lowest + _FAR_BITS)
            if (near or sizes.count(size) < _SCORED_OF_EACH_SIZE) and self._is_allowed(form):
                lowest = bits if lowest is None else lowest
                kept.append(form)
                sizes.append(size)
        return kept

    def _is_allowed(self, form: Form) -> bool:
        sizes = [(Poly.of(prime), Poly.of(1)) for prime in (2, 3, 5, 7, 11, 13, 17, 19)]
        return self.allowed(form.poly(self.names, sizes[: len(form.logs)]))


def _agree(first: Scored, second: Scored, table: Table) -> bool:
    """Where the inputs are related among themselves, one law can be written in several ways."""
    errors = [fit.residuals * table.noise_models[fit.noise] for fit in (first, second)]
    alike = np.abs(errors[0] - errors[1]) <= _EXACT * table.noise_models[0]
    return bool(alike.all()) and second.bits < first.bits + _FAR_BITS / 2


def _chance_bits(table: Table) -> float:
    """To state the target as scattered about a constant, or its logarithm so."""
    plain = Table(table.values)
    relative, absolute = plain.noise_models
    scattered = [(absolute, table.target / absolute)]
    if table.target.min() > 0 or table.target.max() < 0:
        scattered.append((relative, table.logs[:, 0]))
    centre = FREE_BITS + log2(OVERALL_WIDTH * len(table) ** 0.5)
    return centre + min(
        float(data_bits(plain, scales, np.sum((values - values.mean()) ** 2), 1))
        for scales, values in scattered
    )
