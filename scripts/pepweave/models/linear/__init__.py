"""Linear models for many rows at once, each with its own gaps."""
