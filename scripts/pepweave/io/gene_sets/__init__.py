"""Collections of gene sets: their makers' formats, and how one that is named gets here."""
