"""The paper, its key and its sheets as PDF files, set by Typst."""
