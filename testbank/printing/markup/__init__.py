"""Parses users' Markdown and maths, once for every output."""
