"""The methods of Casteigts, De Francesco and Leone, kept for comparison. docs/paper.md has the results."""
