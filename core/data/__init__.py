"""Built-in data. SOURCES.md gives the origin of each file."""
