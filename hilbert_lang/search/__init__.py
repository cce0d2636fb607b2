"""From a goal to a certificate, by whatever works. Nothing here is trusted."""

from hilbert_lang.search.dispatch import attempt, recheck_consistency, settle

__all__ = ["attempt", "recheck_consistency", "settle"]
