"""The HTML pages: the report, and a page for each sample."""
