"""A race, from the first move to the result.

Read it in this order:

1. `race`: whose turn it is, and who has won. `gardners_race` is one in which cars get in each other's way.
2. `race_manager`: brings in the rivals, saves the race, and enters its result in the records.
3. `standings`: who is ahead while it runs.
4. `results`: what is said at the end.

`seeds` chooses a random course to race on.
"""
