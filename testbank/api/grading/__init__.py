"""Routes for answer sheets, scans and grades."""
