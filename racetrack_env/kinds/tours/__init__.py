"""Cities in any order. It builds on the kind for cities in a given order."""
