"""From one configuration to another, in closed form. Everything that solves cities is built on this.

Read in this order:

1. `lengths`: which numbers of moves can join the two.
2. `runs`: for one such number, the accelerations that do it.
3. `compiled_lengths` and `compiled_runs`: the same in numba, for numbers that fit 64 bits.
4. `oracle`: the answers for a `GoalCourse`, which is this problem as a course.
"""
