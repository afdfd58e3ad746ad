"""Finds why no paper meets a blueprint, and which change would give one."""
