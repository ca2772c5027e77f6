"""The kinds of file that a course can be read from."""
