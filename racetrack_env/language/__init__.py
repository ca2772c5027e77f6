"""Races in plain text, for language models."""
