"""Who else drives, and the solver's process, which works out their drives and answers every other question.

Read it in this order:

1. `opponents`: who can be raced.
2. `driving`: how the levels and the optimal rival choose their moves.
3. `solver_process`: asks a second process, without ever waiting for it.
4. `solver_jobs`: the questions that it answers.
"""
