"""Sample sheets, and joining them to exports. Nothing here knows of statistics."""
