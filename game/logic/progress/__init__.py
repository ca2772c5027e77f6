"""What is kept from one game to the next.

Read it in this order:

1. `records`: best runs, the puzzle rating and preferences.
2. `campaign`, `daily` and `ladder`: what those records add up to. `fair_play` says when they make a medal hollow.
3. `saves`: where races, courses and exports go. `listings` describes those files.
"""
