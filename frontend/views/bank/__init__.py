"""Pages for courses, topics and questions."""
