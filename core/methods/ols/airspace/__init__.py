"""The airspace that the flights need, against the airspace that the surfaces protect."""
