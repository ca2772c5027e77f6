"""Helping a player to drive better.

Read it in this order:

1. During a race: `coach` has the aids, and `commentary` the words beside the board.
2. After it: `analysis` finds the mistakes, `reasons` explains them by the `shapes` of moves, and
   `playback` steps through the replay.
3. For practice: `puzzles` finds positions for each of the `ideas`, and `drills` sets them one after another.
4. For a newcomer: `lessons`.
"""
