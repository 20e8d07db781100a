"""Times and peak memory."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from support.command import study_file
from support.server import COMMAND

HOME = Path(os.environ["AERORISK_HOME"])


def timed(function, *arguments, **keywords):
    started = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - started


def from_the_command_line(study, **environment):
    """The result, the seconds and the peak GB of `aerorisk run` on two threads, start-up included."""
    arguments = [*COMMAND, "run", study_file(HOME, **study), "--json", "--workers", "2"]
    started = time.perf_counter()
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=os.environ | environment
    ) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    return json.loads(output)["result"], time.perf_counter() - started, gigabytes


def say(text):
    print(f"  {text}", flush=True)
