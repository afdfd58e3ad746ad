"""The paper and its key as LaTeX source."""
