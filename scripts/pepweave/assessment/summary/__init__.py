"""Tables that sum up any kind of analysis for its figures and for publication."""

SUMMARY_TABLES = ("abundances", "means", "heatmap")
MOST_PLOTTED = 12  # comparisons, unless `max_plotted_comparisons` says otherwise
