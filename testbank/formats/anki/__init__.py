"""Anki's plain text export."""
