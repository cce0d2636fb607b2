"""A column of exact numbers, held as integers and one scale so that a million rows stay cheap."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd


@dataclass(frozen=True)
class Column:
    """Row `i` holds `integers[i] * scale`. The scale is positive."""

    integers: Sequence[int]
    scale: Fraction = Fraction(1)

    def __len__(self) -> int:
        return len(self.integers)

    def __getitem__(self, row: int) -> Fraction:
        return self.integers[row] * self.scale

    def __iter__(self) -> Iterator[Fraction]:
        return (integer * self.scale for integer in self.integers)

    def floats(self) -> Iterator[float]:
        """Each number, correctly rounded."""
        top, bottom = self.scale.as_integer_ratio()
        return (integer * top / bottom for integer in self.integers)

    def take(self, rows: Iterable[int]) -> Column:
        return Column([self.integers[row] for row in rows], self.scale)

    def reduced(self) -> Column:
        """The one form that these numbers have with no common factor among the integers."""
        common = gcd(*self.integers)
        if common == 1:
            return self
        if common == 0:
            return Column(self.integers)
        return Column([integer // common for integer in self.integers], self.scale * common)
