"""The experiments of Wang et al., redone on our banks. See docs/reference/experiments.md."""
