"""The analysis `adw-sensitivity`: how far each assumption moves the window."""
