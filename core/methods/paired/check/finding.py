"""The finding of the sampling check."""

from aerorisk.core.methods.paired.check.result import Sampled
from aerorisk.core.study.findings import Finding


def of_event(sampled: Sampled) -> Finding:
    return "meets" if sampled.agrees else "misses"
