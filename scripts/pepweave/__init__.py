"""The library behind the pepweave workflow."""

__version__ = "0.1.0"
