"""Finding and measuring the encounters in tracks (3.1 to 3.5, appendices D to F)."""
