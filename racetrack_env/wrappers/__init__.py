"""Gymnasium wrappers for a single environment."""
