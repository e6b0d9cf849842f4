"""Tables that sum up any kind of analysis for its figures and for publication."""

SUMMARY_TABLES = ("abundances", "means", "heatmap")
