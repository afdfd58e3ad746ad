"""Routes for courses, topics and questions."""
