"""The Aiken format: a question, lettered choices and an ANSWER line."""
