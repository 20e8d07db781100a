import os
import subprocess
import sys
from pathlib import Path

import aerorisk

HEAD = "from aerorisk.core.numerics.compiling import compiled\n"


def test_a_kernel_is_compiled_again_when_what_it_calls_in_another_file_changes(tmp_path):
    (package := tmp_path / "model").mkdir()
    (package / "__init__.py").touch()
    (package / "outer.py").write_text(
        f"{HEAD}from model import inner\n@compiled\ndef f(x): return inner.g(x)"
    )
    (package / "inner.py").write_text(f"{HEAD}from model.scale import K\n@compiled\ndef g(x): return K * x")

    def answer_and_hits(constant):
        (package / "scale.py").write_text(f"K = {constant}\n")
        program = "from model.outer import f; print(f(2), len(f.stats.cache_hits))"
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(
            [sys.executable, "-B", "-c", program],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        return done.stdout.split() or done.stderr

    assert [answer_and_hits(constant) for constant in (3, 3, 5)] == [["6", "0"], ["6", "1"], ["10", "0"]]


def test_no_kernel_uses_the_cache_that_looks_at_one_file_only():
    sources = (Path(aerorisk.__file__).parent / "core").rglob("*.py")
    assert [path.name for path in sources if "cache=True" in path.read_text("utf-8")] == []
