"""Search engines' exports and our own tables. The formats are data, in `catalog`, and share one reader."""
