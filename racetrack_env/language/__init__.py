"""Races in plain text, for language models.

1. Asking: `prompts`, and `text_policy`, which drives by the replies.
2. Reading: `answers` is the one format that prompts ask for. `replies` also reads plain forms: `markup` undresses them,
   `statements` finds the one that counts, `move_lists` is their grammar, and `remarks` refuses what is in doubt.
3. Tasks: `levels` draws their courses, `likeness` says when two are the same, `tasks` makes them, `task_format` is
   what a line holds, and `scores` rewards a reply.
"""
