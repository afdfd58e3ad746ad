"""Files to and from plain questions. No Django."""
