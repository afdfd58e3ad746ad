"""Pages for work done by the worker."""
