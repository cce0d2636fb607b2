"""The names at the top of a table, and which column each wanted name means."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

_WITH_UNIT = re.compile(r"(.*?\S) ?(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_UNCERTAINTY = ("{}_err", "{}_error", "{}_unc", "{}_sigma", "err_{}", "sigma_{}", "σ_{}", "u({})")
_LONGEST = 200


@dataclass(frozen=True)
class Heading:
    text: str  # `p [day]`
    name: str  # `p`
    unit: str | None

    @staticmethod
    def of(cell: str) -> Heading:
        text = tidy(cell[:_LONGEST])
        if text.endswith(("]", ")")) and (match := _WITH_UNIT.fullmatch(text)):
            return Heading(text, match[1], (match[2] or match[3] or "").strip() or None)
        return Heading(text, text, None)


@dataclass(frozen=True)
class Request:
    """The columns to look for."""

    required: tuple[str, ...]  # quoted in a binding: a heading, or a position such as "2"
    optional: tuple[str, ...]  # measured variables, which bind themselves
    declared: Collection[str] = ()  # all variables: a heading `T` is not taken for `t` if T is one

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.required + self.optional))

    @cached_property
    def positions(self) -> dict[str, int]:
        numbers = (name for name in self.required if re.fullmatch(r"[1-9][0-9]{0,4}", name))
        return {name: int(name) - 1 for name in numbers}

    @cached_property
    def _spellings(self) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
        exact: dict[str, list[str]] = {}
        loose: dict[str, list[str]] = {}
        for name in self.names:
            if name not in self.positions:
                exact.setdefault(tidy(name), []).append(name)
                loose.setdefault(_loose(name), []).append(name)
        return exact, loose

    def heading(self, cell: str) -> Heading:
        """The bracket in a variable's name, as in `V(3)` or `cos(θ)`, holds no unit."""
        heading = Heading.of(cell)
        return (
            Heading(heading.text, heading.text, None) if heading.text in self.declared else heading
        )

    def find(self, headings: Sequence[Heading]) -> dict[str, list[int]]:
        """For each name that is there, the columns that match it best: one, unless ambiguous."""
        exact, loose = self._spellings
        by_rank: tuple[dict[str, list[int]], ...] = ({}, {})
        for index, heading in enumerate(headings):
            spelt = exact.get(heading.text, []) + exact.get(heading.name, [])
            if spelt or heading.name in self.declared:
                found, names = by_rank[0], spelt
            else:
                found = by_rank[1]
                names = loose.get(_loose(heading.text)) or loose.get(_loose(heading.name), [])
            for name in dict.fromkeys(names):
                found.setdefault(name, []).append(index)
        exactly, loosely = by_rank
        return loosely | exactly

    def uncertainty_column(self, headings: Sequence[Heading], index: int) -> int | None:
        """The column that holds the uncertainties of the one at `index`."""
        spellings = {form.format(headings[index].name.replace(" ", "_")) for form in _UNCERTAINTY}
        folded = {_loose(spelling) for spelling in spellings}
        rivals = any(_loose(h.name) == _loose(headings[index].name) for h in headings[:index])
        rivals |= any(_loose(h.name) == _loose(headings[index].name) for h in headings[index + 1 :])
        for other, heading in enumerate(headings):
            texts = {text.replace(" ", "_") for text in (heading.text, heading.name)}
            beside = other == index + 1 and heading.name in ("±", "+/-")
            named = texts & spellings if rivals else set(map(_loose, texts)) & folded
            if (beside or named) and not texts & {*self.declared, *self.names}:
                return other
        return None


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("µ", "μ").split())


def _loose(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())
