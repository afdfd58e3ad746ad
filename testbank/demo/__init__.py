"""The demo course, differential calculus, as a `topics.csv` and a `questions.csv` in this folder."""
