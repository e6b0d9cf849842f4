"""Assigning proteins to compartments from markers. docs/compartments.md describes the method."""

SURE = 0.9  # the probability above which an assignment counts as a hit
