"""Testbank's own bank files: topics.csv, questions.csv and images/."""
