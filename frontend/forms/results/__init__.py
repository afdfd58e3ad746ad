"""Forms for marks, and what they show."""
