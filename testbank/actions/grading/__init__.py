"""Actions for answer sheets, scans and grades."""
