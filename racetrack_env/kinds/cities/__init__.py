"""Cities to visit in order, with no walls."""
