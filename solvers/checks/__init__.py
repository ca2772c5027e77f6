"""An independent check of every answer against the rules. It shares no code with the searches.

Read `answers` first: `solve` calls it before it returns. It hands a run on a circuit to `drives`, one through
cities to `routes`, and one to a goal to `goals`.
"""
