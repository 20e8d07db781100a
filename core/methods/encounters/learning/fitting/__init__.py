"""Fitting a model to the encounters (3.6, appendices J and K), and testing it (4.3)."""
