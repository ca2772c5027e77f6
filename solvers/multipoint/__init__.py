"""The proven optimum through a list of cities. docs/solvers.md explains the method."""
