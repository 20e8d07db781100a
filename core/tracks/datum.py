"""Moved."""

from aerorisk.core.tracks.heights.datum import *  # noqa: F403
