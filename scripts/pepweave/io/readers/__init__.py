"""Reading exports, sample sheets and lists. Nothing here knows of statistics."""
