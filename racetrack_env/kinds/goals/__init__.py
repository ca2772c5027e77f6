"""From one position and velocity to another: the problems of `RacetrackGoal-v0`, as courses.

`kind` lists the parts. The environment itself is in `envs/goal*.py`, since it also takes problems too large for a
course. `batch` puts its compiled step behind `RaceBatch`, for evaluations and datasets.
"""
