"""Circuits with walls, gates and laps.

`kind` lists the parts. For the environment, read `batch`, then the compiled `step` with the `tables` that it looks
things up in. `surroundings` and `tabular` give its other two observations. `scenery` draws with `grid_picture`.
`exact_scores` scores a policy without sampling, and `score_picture` draws that. `target_policies` are scored
that way, as the ground truth for off-policy evaluation.
"""
