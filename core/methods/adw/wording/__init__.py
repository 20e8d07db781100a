"""The sentences of a converging-runway result."""
