"""Users' files in, and our own out: tables, engines' exports, sample sheets and stored steps."""
