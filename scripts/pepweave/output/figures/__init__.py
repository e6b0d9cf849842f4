"""Figures to publish from, drawn from finished tables."""
