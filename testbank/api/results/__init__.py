"""Routes for marks, and what they show."""
