"""Cities in any order. docs/tours.md explains the proof and the local search."""
