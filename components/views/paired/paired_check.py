"""The page of the sampling that checks the paper's bounds."""

from aerorisk.components.results.blocks import Block, Cell, Section, Table, View
from aerorisk.components.views.paired import convergence
from aerorisk.core.base.text import probability
from aerorisk.core.methods.paired.check.result import CheckResult
from aerorisk.core.methods.paired.check.study import CheckStudy

_RATIO = "Sampled ÷ equations"
_METHOD = """\
This is importance sampling. Each error is drawn from a normal distribution with its mean μ at the most
likely point of the event, and a draw z that lands in the event counts with the weight

    w = exp(½ |μ|² − μ · z)

The longitudinal errors are drawn one by one, so eqs. 10 to 12 are checked too. Sampling disagrees when a
probability lies outside a joint 99.9% interval.
"""


def _blocks(study: CheckStudy, result: CheckResult) -> list[Block]:
    found = result.probabilities
    rows: list[tuple[Cell, ...]] = []
    for each in found:
        values = (each.budget, each.analytic, each.estimate.value, each.estimate.low, each.estimate.high)
        rows.append((each.name, *(probability(value, 4) for value in values), each.agrees))
    columns = ("Event", "Budget", "Equations", "Sampled", "95% low", "95% high", "Agrees")
    return [
        convergence.chart(found, [each.analytic for each in found], _RATIO),
        Table("sampled", "Probabilities per sample", columns, rows),
    ]


VIEW = View(
    sections=(Section("convergence", "Convergence", _blocks),),
    method=_METHOD,
    limits=("The sampling checks the arithmetic. It assumes the same normal errors as the equations.",),
    live=lambda study, live: convergence.figure(live, _RATIO),
)
