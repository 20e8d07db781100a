"""Moved."""

from aerorisk.core.tracks.operations.crossings import *  # noqa: F403
