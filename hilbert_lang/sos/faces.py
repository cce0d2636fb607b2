"""Facial reduction: where every solution is singular, guess the exact subspace that holds them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from flint import fmpq, fmpz_mat
from scipy.linalg import qr

from hilbert_lang.algebra.ring import to_fmpq
from hilbert_lang.budget import Budget
from hilbert_lang.sos.conic import Floats, entry_places
from hilbert_lang.sos.packed import Packed, add_into, bits
from hilbert_lang.sos.program import Program
from hilbert_lang.sos.simple import simplest_between

Vectors = tuple[tuple[fmpq, ...], ...]

LEAST_GAP = 10
LARGEST_ZERO = 1e-3
GAPS_TRIED = 3
MAX_LLL_SIZE = 60


def faces(program: Program, x: Floats, budget: Budget) -> Iterator[Program]:
    """Smaller programs that may hold the same solutions, the likeliest first."""
    spectra = [np.linalg.eigh(x[entry_places(program, b)]) for b in range(len(program.sizes))]
    guesses: list[Callable[[Floats], Vectors]] = [
        partial(_by_fractions, tolerance=1e-5),
        partial(_by_fractions, tolerance=1e-3),
        partial(_by_lattice, weight=1e4),
        partial(_by_lattice, weight=300),
        partial(_by_fractions, tolerance=2e-2),
    ]
    seen = set()
    for cut in _cuts(np.concatenate([values for values, _ in spectra])):
        kernels = [vectors[:, values < cut] for values, vectors in spectra]
        for guess in guesses:
            spans = tuple(_complement(kernel, guess) for kernel in kernels)
            if spans not in seen:
                seen.add(spans)
                yield _restricted(program, spans, budget)


def _cuts(eigenvalues: Floats) -> list[float]:
    """Where the widest gaps between the eigenvalues that look like zero and the others are."""
    mean = float(np.abs(eigenvalues).mean())
    values = np.sort(np.maximum(eigenvalues, max(-eigenvalues.min(), 1e-11 * mean)))
    ratios = np.where(values[:-1] < LARGEST_ZERO * mean, values[1:] / values[:-1], 0)
    widest = np.argsort(-ratios, kind="stable")[:GAPS_TRIED]
    return [float(np.sqrt(values[at] * values[at + 1])) for at in widest if ratios[at] > LEAST_GAP]


def _complement(kernel: Floats, guess: Callable[[Floats], Vectors]) -> Vectors | None:
    """Rational vectors orthogonal to the kernel. None leaves the block as it is."""
    size, nullity = kernel.shape
    if nullity == 0:
        return None
    return () if nullity == size else guess(kernel)


def _by_fractions(kernel: Floats, tolerance: float) -> Vectors:
    size, nullity = kernel.shape
    order = qr(kernel.T, mode="r", pivoting=True)[1]
    echelon = np.linalg.solve(kernel[order[:nullity]].T, kernel.T)
    vectors = []
    for free in sorted(order[nullity:]):
        vector = [fmpq(int(at == free)) for at in range(size)]
        for pivot, entry in zip(order, echelon[:, free], strict=False):
            if abs(entry) > tolerance:
                near = simplest_between(Fraction(entry - tolerance), Fraction(entry + tolerance))
                vector[pivot] = -to_fmpq(near)
        vectors.append(tuple(vector))
    return tuple(vectors)


def _by_lattice(kernel: Floats, weight: float) -> Vectors:
    """For an irrational kernel: the short integer vectors that are orthogonal to it, by LLL."""
    size, unit = len(kernel), 1024
    if size > MAX_LLL_SIZE:
        return ()
    lattice = np.rint(unit * np.hstack([np.eye(size), weight * kernel])).astype(int)
    reduced = np.array(fmpz_mat(lattice.tolist()).lll().tolist(), dtype=float) / unit
    return tuple(
        tuple(fmpq(round(entry)) for entry in row[:size])
        for row in reduced
        if np.linalg.norm(row[size:]) < 0.3
    )


def _restricted(program: Program, spans: Sequence[Vectors | None], budget: Budget) -> Program:
    grams = [
        gram
        if span is None
        else gram.over([_combined(gram.basis, vector) for vector in span], program.ideal, budget)
        for gram, span in zip(program.grams, spans, strict=True)
    ]
    return Program(grams, program.ideal)


def _combined(basis: Sequence[Packed], vector: Sequence[fmpq]) -> Packed:
    scale = fmpq(2) ** -max(bits(c) for c in vector if c)
    total: Packed = {}
    for element, c in zip(basis, vector, strict=True):
        if c:
            add_into(total, element, c * scale)
    return total
