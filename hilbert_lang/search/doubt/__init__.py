"""The parts of `search.selection`: trying sets of doubted axioms, and which sets to try."""
