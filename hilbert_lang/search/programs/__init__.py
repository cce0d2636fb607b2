"""The parts of `search.direct`: pose the lowered programs, and turn answers into certificates."""
