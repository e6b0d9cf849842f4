"""Modified sites adjusted for the change in their proteins, as docs/sites.md describes."""
