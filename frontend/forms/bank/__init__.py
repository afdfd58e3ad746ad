"""Forms for courses, topics and questions."""
