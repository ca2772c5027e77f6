"""Demonstration datasets. docs/datasets.md describes the format.

A dataset is a folder of shards, each with the arrays of up to a thousand episodes, and a manifest that lists them.

How one is made, in the order to read it:

1. `writing`: `generate_dataset`, which takes all the steps below.
2. `recipes`: checks the settings, and makes them a `Recipe`. `replay_import` does so for episodes from replays.
3. `engines`: hands the missing shards to workers, which each have a `ShardMaker`.
4. `shard_maker`: gives each episode a seed and a policy, and lets the policy drive. Only the actions are kept.
5. `labelling`: asks the oracle for the episode's optimum, and for the cost of every action. `probabilities` says
   what chance the policy gave to each.
6. `simulation`: drives all the shard's episodes again at once, to record observations and rewards as `arrays`.
7. `shard_file`: packs the arrays into bytes.
8. `folder`: writes those to disk, and then lists them in the `manifest`.

How one is read: `reading` has `Dataset`, which gives each `episode` through a `shard_reader`. `verifying`, `summary`,
`parquet_export` and `minari_export` work on a dataset that exists.

`named` has the datasets that `load_dataset` makes from fixed recipes.
"""
