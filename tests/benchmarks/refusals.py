"""Each refusal of docs/limits.md, from the command line, under a cap on memory and processor time."""

import gzip
import json
import os
import resource
import subprocess
import zipfile

from measuring import HOME, say

from aerorisk.core.base import limits
from support.server import COMMAND

MEMORY_BYTES, SECONDS = 3 * 10**9, 120
HEADER, ROW = b"flight_id,time,latitude,longitude,altitude_ft\n", b"a,1,40.7,-73.8,900\n"


def _capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def _tracks(name, content=b"", size=None):
    with (HOME / name).open("wb") as stream:
        stream.write(content)
        stream.truncate(size)
    return {"analysis": "ols", "tracks": name}


def _packed(piece, times):
    """gzip members may follow one another, so a huge file is quick to make."""
    return gzip.compress(HEADER) + gzip.compress(piece) * times


def _crowded_archive():
    with zipfile.ZipFile(HOME / "many.zip", "w") as archive:
        for number in range(limits.ARCHIVE_MEMBERS + 1):
            archive.writestr(f"{number}.csv", HEADER + ROW)
    return {"analysis": "ols", "tracks": "many.zip"}


def _studies():
    # The rows differ, or the files would be refused for how well they pack.
    rows = b"".join(b"a,%d,40,-73,9\n" % number for number in range(10**6))
    wide_rows = b"".join(os.urandom(10).hex().encode() * 50 + ROW for _ in range(10_000))
    columns = b"x," * limits.TABLE_COLUMNS
    return {
        "file": _tracks("huge.csv", HEADER, limits.FILE_BYTES + 1),
        "unpacked": _tracks("wide.csv.gz", _packed(wide_rows, limits.UNPACKED_BYTES // 10**7 + 1)),
        "archive members": _crowded_archive(),
        "rows": _tracks("long.csv.gz", _packed(rows, limits.TABLE_ROWS // 10**6 + 1)),
        "packing": _tracks("same.csv.gz", _packed(ROW * 10**6, 50)),
        "columns": _tracks("columns.csv", columns + HEADER + (columns + ROW) * 5),
        "nesting": _tracks("deep.json", b"[" * 10**6 + b"]" * 10**6),
        "study file": {"analysis": "sro", "airport": "x" * limits.STUDY_BYTES},
        "grid": {"analysis": "sro", "sweep_points": 201},
        "sections": {"analysis": "ols", "tracks": "notional-tracks", "spacing_m": 50, "furthest_m": 15_000},
        "typed obstacles": {"analysis": "ols", "obstacles": [{}] * 201},
        "trials": {"analysis": "adw", "trials": limits.TRIALS + 1},
        "sweep": {"analysis": "sro"},
    }


def refusals():
    for name, study in _studies().items():
        (HOME / "study.json").write_text(json.dumps(study))
        sweep = ["--sweep", "rot_mean_s=40:50:101", "--sweep", "rot_sd_s=4:8:100"] if name == "sweep" else []
        arguments = [*COMMAND, "run", "study.json", *sweep]
        with subprocess.Popen(
            arguments, cwd=HOME, stderr=subprocess.PIPE, text=True, preexec_fn=_capped
        ) as process:
            message = process.stderr.read().strip().rpartition("\n")[2]
            _, status, usage = os.wait4(process.pid, 0)
        outcome = "refused" if os.waitstatus_to_exitcode(status) == 2 else "NOT REFUSED"
        cost = f"{usage.ru_utime + usage.ru_stime:.1f} s and {usage.ru_maxrss / 1e6:.2f} GB"
        say(f"{name}: {outcome} in {cost}. {message[:150]}")
