"""Pages for marks, and what they show."""
