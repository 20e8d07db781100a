"""The bench in NumPy, many encounters at once. It flies a user's own logic."""
