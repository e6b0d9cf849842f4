"""Metaproteins (Lucas et al. 2012). docs/lucas2012.md describes the method."""

Q_LEVEL = 0.05  # at which a metaprotein counts as associated with the outcome
