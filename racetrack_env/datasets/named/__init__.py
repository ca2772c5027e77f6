"""Named datasets: fixed recipes whose episodes are made on first use. docs/named-datasets.md describes them.

1. `catalogue`: the names, and the recipe of each one's training and validation part.
2. `checksums`: what each part must hold. `tools/freeze_datasets.py` writes those of a new name to `checksums.json`.
3. `loading`: `load_dataset`, which keeps the user's cache equal to them.
"""
