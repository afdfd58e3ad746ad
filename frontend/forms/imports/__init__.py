"""Forms for bringing files of questions into a course."""
