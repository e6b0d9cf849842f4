"""Designs, fits, tests and calls, which several analyses share."""
