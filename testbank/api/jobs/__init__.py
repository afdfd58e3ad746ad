"""Routes for work done by the worker."""
