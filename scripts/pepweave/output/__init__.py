"""What the figures, the report and the files to publish from have in common for every type of analysis."""
