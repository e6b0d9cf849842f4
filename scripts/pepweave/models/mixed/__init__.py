"""Linear mixed models, fitted by REML to all rows at once. docs/mixed-models.md describes them."""
