"""Measurements, run as `python -m benchmarks.NAME`. Their figures are in docs/performance.md."""
