"""Demonstration datasets. docs/datasets.md describes the format."""
