"""Run one as `python -m benchmarks.NAME`; each prints its table from one run."""
