"""What the student of these tests marks."""

ANSWERS = dict(zip(map(str, range(1, 11)), ["A", "B", "C", "D", "E", "", "B", "A", "AC", "F"], strict=True))
STUDENT = "0012345678"
