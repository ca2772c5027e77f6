"""Circuits with walls, gates and laps."""
