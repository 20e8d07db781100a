"""The release. It is part of every run's id, so raise it whenever a result can change."""

VERSION = "3.0.0"
