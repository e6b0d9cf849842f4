"""Gene-set enrichment among the results of an analysis."""
