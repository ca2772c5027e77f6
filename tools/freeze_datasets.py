"""Generate each named dataset that has no checksums yet, into the user's cache, and write its checksums down.

Those that are written down already are left alone, since a name's contents never change.
"""

import json
import time

import msgspec

from racetrack_env.datasets.named import checksums
from racetrack_env.datasets.named.catalogue import CATALOGUE, SPLITS, Part
from racetrack_env.datasets.named.loading import make_part
from racetrack_env.files.storage import write_file


def contents_of(part: Part) -> checksums.Contents:
    started = time.process_time()
    dataset = make_part(part, workers=1)
    print(f"{part.name} ({part.split}): {dataset.steps:,} steps in {time.process_time() - started:.0f} s of CPU")
    shards = []
    for arrays in dataset.shards():
        if not arrays["proven"].all():
            raise SystemExit(f"{part.name} has an episode that is not proven, so it would depend on the memory limit")
        shards.append(checksums.shard_checksum(arrays))
    return checksums.Contents(dataset.steps, checksums.recipe_checksum(dataset.manifest.recipe), shards)


def main() -> None:
    frozen = dict(checksums.published())
    for name in CATALOGUE:
        if name not in frozen:
            frozen[name] = {split: contents_of(Part(name, split)) for split in SPLITS}
            lines = [f"  {json.dumps(key)}: {json.dumps(msgspec.to_builtins(parts))}" for key, parts in frozen.items()]
            write_file(checksums.CHECKSUMS_FILE, "{\n" + ",\n".join(lines) + "\n}\n", overwrite=True)


if __name__ == "__main__":
    main()
