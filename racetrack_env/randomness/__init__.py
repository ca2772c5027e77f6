"""Seeded random numbers, the same on every platform and with every version of numpy."""
