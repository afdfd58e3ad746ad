"""What Word, OpenDocument and RTF files have in common: paragraphs, tables, pictures and formulas."""
