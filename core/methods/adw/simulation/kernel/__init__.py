"""The compiled trial. tests/support/twins/adw.py is the same trial in plain NumPy."""
