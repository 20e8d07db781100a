"""The folder that holds all that aerorisk stores."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    return Path(os.environ.get("AERORISK_HOME") or platformdirs.user_data_path("aerorisk", appauthor=False))
