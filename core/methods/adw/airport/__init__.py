"""The analysis `adw-airport`: every converging pair of a runway configuration."""
