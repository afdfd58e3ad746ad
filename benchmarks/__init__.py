"""The benchmarks. Run one as `python -m benchmarks.NAME`, and it prints its table.

With `--tiny` it takes a few seconds and needs no reference data. The tests run each one that way.
"""
