"""The game's rules, state and wording. Nothing here imports pygame."""
