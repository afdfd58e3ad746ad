"""Finds the passages in other systems' files, and the questions that each belongs to."""
