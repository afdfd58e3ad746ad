"""Finds questions that are copies of one another, exact or near. No Django."""
