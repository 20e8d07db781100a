"""Generated tracks with known properties, for examples and tests."""
