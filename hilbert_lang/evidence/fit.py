"""How well a law predicts its target on the data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from hilbert_lang.diagnostics import Diagnostic


@dataclass(frozen=True)
class Estimate:
    """In coherent SI units. The value is None where the data cannot determine it."""

    value: float | None
    stderr: float | None  # None also where there are too few rows to tell
    unit: str = ""


@dataclass(frozen=True)
class Point:
    """One row, to plot."""

    line: int
    inputs: Mapping[str, float]  # the law's other measured variables
    measured: float
    predicted: float | None  # None where the law gives the target no real value
    error: float  # relative, and right even where floats cannot tell the two above apart
    uncertainty: float | None = None  # of `measured`


@dataclass(frozen=True)
class Fit:
    data: str  # the name of the block
    target: str
    rows: int
    rms_relative_error: float  # always finite: a row with no prediction counts as an error of 1
    unpredicted: int = 0  # rows where the law gives the target no real value
    skipped: int = 0  # rows of the table that were left out for a missing cell
    parameters: Mapping[str, Estimate] = field(default_factory=dict)
    combinations: Mapping[str, Estimate] = field(default_factory=dict)  # such as `a*b`, if only so
    points: tuple[Point, ...] = ()  # every row, or a sample of a long table
    contradicted: bool = False  # the error is more than the noise explains
    diagnostics: tuple[Diagnostic, ...] = ()  # warnings: the contradiction, undetermined parameters
