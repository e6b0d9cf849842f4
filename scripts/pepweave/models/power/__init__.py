"""The power of a study like this one, with more or fewer replicates. docs/power.md describes it."""
