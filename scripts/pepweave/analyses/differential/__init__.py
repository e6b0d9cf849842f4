"""Differential abundance: the costly fit, and the cheap calls that are made from it."""
