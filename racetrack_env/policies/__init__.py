"""Whatever chooses moves: built-in policies, users' own, and the loop that drives them."""
