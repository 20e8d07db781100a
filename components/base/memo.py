"""The server's memory of results and of rendered tabs."""

import pickle
import threading
import weakref
from collections.abc import Callable
from typing import TypeVar

from flask_caching.backends import SimpleCache

from aerorisk.core.base import limits

T = TypeVar("T")
_KEPT_S = 3600
# SimpleCache counts entries and not bytes, so small and large values have a cache each.
_CACHES = {
    largest_bytes: SimpleCache(threshold=limits.PAGE_CACHE_BYTES // 2 // largest_bytes - 1)
    for largest_bytes in (limits.MB // 2, 12 * limits.MB)
}
_locks: weakref.WeakValueDictionary[str, threading.Lock] = weakref.WeakValueDictionary()
_locks_lock = threading.Lock()


def remembered(key: str, compute: Callable[[], T], seconds: int = _KEPT_S) -> T:
    """The value from an earlier call, or else from `compute`. Those who ask at once wait for one call."""
    with _locks_lock:
        lock = _locks.setdefault(key, threading.Lock())
    with lock:
        for cache in _CACHES.values():
            if (stored := cache.get(key)) is not None:
                known: T = pickle.loads(stored)
                return known
        value = compute()
        stored = pickle.dumps(value)
        for largest_bytes, cache in _CACHES.items():
            if len(stored) <= largest_bytes:
                cache.set(key, stored, seconds)
                break
        return value
