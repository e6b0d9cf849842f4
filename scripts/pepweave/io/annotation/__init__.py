"""Genes and descriptions by accession: reading them, and giving them to features and results."""
