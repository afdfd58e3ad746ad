"""Backups: every table of every app in one file, which any later version restores to either database."""
