"""Flying the drawn encounters (section 5), and counting what happens in them (section 6)."""
