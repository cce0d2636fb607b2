"""Measurements, each a ratio to a yardstick in the same run: `python -m benchmarks`."""
