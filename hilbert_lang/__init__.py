"""Hilbert: scientific laws from axioms and data, with exactly checkable proofs.

The names here are the whole public API (docs/api.md). They are imported on first use.
"""

import sys
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hilbert_lang.api import Message, Report, Result, check, explain, solve

__all__ = ["Message", "Report", "Result", "check", "explain", "solve"]


class _Package(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from hilbert_lang import api

        return getattr(api, name)

    def __setattr__(self, name: str, value: object) -> None:
        # Importing the subpackage `check` would put it in place of the function.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *__all__]


sys.modules[__name__].__class__ = _Package
