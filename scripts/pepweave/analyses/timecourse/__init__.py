"""Time courses (Du et al. 2008). docs/du2008.md describes the method."""
