"""Ratios of metabolic labels (Ting et al. 2009). docs/ting2009.md describes the method."""
