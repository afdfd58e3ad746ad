"""Forms for answer sheets, scans and grades."""
