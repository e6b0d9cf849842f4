"""Numbers that show whether an experiment is sound."""
