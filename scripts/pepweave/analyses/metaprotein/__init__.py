"""Metaproteins (Lucas et al. 2012). docs/lucas2012.md describes the method."""

Q_LEVEL = 0.05  # at which a metaprotein counts as associated with the outcome
FATES = {  # of a feature whose label was changed
    "returned": "Back to its protein",
    "free": "To no protein",
    "other": "To a third protein",
    "stayed": "With the wrong label",
}
METHOD_NAMES = {"metaprotein": "Metaprotein", "sum": "Sum", "top3": "Top 3", "maxlfq": "MaxLFQ", "feature": "Feature"}
