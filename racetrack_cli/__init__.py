"""The `racetrack` command: arguments in, text out."""
