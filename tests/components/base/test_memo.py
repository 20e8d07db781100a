import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from aerorisk.components.base import memo
from aerorisk.core.base import limits


def test_the_memory_is_bounded_in_bytes_and_large_values_do_not_push_out_small_ones():
    memo.remembered("small", lambda: "kept")
    size = 11 * limits.MB
    count = limits.PAGE_CACHE_BYTES // size + 1
    for number in range(count):
        memo.remembered(f"large {number}", lambda: bytes(size))
    kept = [bool(memo.remembered(f"large {number}", bytes)) for number in range(count)]
    assert kept[-1] and sum(kept) * size <= limits.PAGE_CACHE_BYTES / 2
    assert memo.remembered("small", str) == "kept"


def test_those_who_ask_at_once_share_one_computation():
    calls, all_asked = [], threading.Barrier(4)

    def ask(_):
        all_asked.wait()
        return memo.remembered("shared", lambda: calls.append(threading.Event().wait(0.05)) or "answer")

    with ThreadPoolExecutor(4) as users:
        assert (list(users.map(ask, range(4))), len(calls)) == (["answer"] * 4, 1)


def test_a_failure_is_not_remembered():
    with pytest.raises(ZeroDivisionError):
        memo.remembered("failing", lambda: 1 / 0)
    assert memo.remembered("failing", lambda: 1) == 1
