"""Orders the questions and choices of each shuffled version."""
