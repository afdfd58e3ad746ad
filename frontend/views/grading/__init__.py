"""Pages for answer sheets, scans and grades."""
