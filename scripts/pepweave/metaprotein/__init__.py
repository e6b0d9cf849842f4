"""Metaproteins (Lucas et al. 2012). docs/lucas2012.md describes the method."""
