"""Simulated scans and photos of answer sheets, and how well and how fast they are read."""
