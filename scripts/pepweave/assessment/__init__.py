"""How good an analysis is, and what it adds up to: quality checks, variants' scores, gene sets and summaries."""
