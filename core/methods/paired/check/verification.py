"""Sampled probabilities against the paper's Tables 2 and 4. Tolerances are about four standard errors."""

from aerorisk.core.study.analysis import Compute
from aerorisk.core.study.verification import Line


def lines(compute: Compute) -> list[Line]:
    sampled = compute({"analysis": "paired-check", "two_sided": True, "trials": 200_000}).probabilities
    printed = [("1.583 × 10⁻⁵", 1.583e-5), ("8.3 × 10⁻⁸", 5e-6 / 60)] * 2
    source = "the paper's Tables 2 and 4"
    return [
        Line(f"{each.name}, sampled", text, each.estimate.value, value, 0.05 * value, source, "per sample")
        for each, (text, value) in zip(sampled, printed, strict=True)
    ]
