"""What each release promised to programs, and the tests that today's code still keeps it."""
