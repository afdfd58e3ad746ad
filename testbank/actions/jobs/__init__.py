"""Actions for work done by the worker."""
