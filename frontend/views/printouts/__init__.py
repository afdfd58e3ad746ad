"""Pages for a paper's print settings and files."""
