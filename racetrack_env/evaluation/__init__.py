"""Scoring policies against the proven optimum."""
