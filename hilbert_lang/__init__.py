"""Hilbert: scientific laws from axioms and data, with exactly checkable proofs."""
