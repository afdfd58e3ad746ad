"""The pages: their views, forms, templates, styles and scripts, each sorted by area."""
