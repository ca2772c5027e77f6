"""Walled circuits: the rules, and their exact solution."""
