"""Among the equally fast runs, the one that is shortest on paper: the *direct* one.

The other solvers count only moves, and break ties arbitrarily, so their runs swerve wherever that is free. This package
asks their tables which moves lose nothing, and searches among those alone. So it may miss the shortest line, but never
adds a move. It has no compiled code of its own, and runs only for those who ask.

Read in this order:

1. `beam`: the search, a move at a time, and the `Ground` that it needs.
2. `planning`: how far and how widely to search, for a direct line and for a cautious one.
3. `cities`, `tours`, `circuits` and `goals`: the ground of each kind of course.
4. `routes`: a whole direct run through cities or round a tour, for `solve`.
5. `following`: a policy that keeps to a line.
"""
