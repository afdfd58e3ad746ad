"""Actions for marks, and what they show."""
