"""Actions for courses, topics and questions."""
