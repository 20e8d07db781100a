"""Aviation collision-risk analyses. The names in `__all__` are the public API; docs/api.md describes them."""

from aerorisk.core.api import evaluate_logic, load_run, run, study, summarise
from aerorisk.core.context import Progress
from aerorisk.core.errors import AeroriskError, InputError
from aerorisk.core.study import Result, Study
from aerorisk.core.version import VERSION as __version__

__all__ = [
    "AeroriskError",
    "InputError",
    "Progress",
    "Result",
    "Study",
    "__version__",
    "evaluate_logic",
    "load_run",
    "run",
    "study",
    "summarise",
]
