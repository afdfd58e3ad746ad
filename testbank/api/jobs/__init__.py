"""Routes for work done by the worker, and the health check."""
