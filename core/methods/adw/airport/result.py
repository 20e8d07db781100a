"""What the airport view gives."""

from aerorisk.core.base.value import Value
from aerorisk.core.inputs.site_plan import SitePlan
from aerorisk.core.methods.adw.result import Basis, Geometry, Point, Window
from aerorisk.core.numerics.intervals import Bounded
from aerorisk.core.study.schema import Result
from aerorisk.core.study.summary import Provenance


class PairRow(Value):
    """`risk` is without a window, and `risk_left` with `conservative`, which is the window to apply."""

    geometry: Geometry
    basis: Basis
    weather_share: float
    risk: Bounded
    window: Window | None
    conservative: Point | None
    risk_left: Bounded | None = None
    departures_per_h: float | None = None

    @property
    def name(self) -> str:
        return f"{self.geometry.first.name} / {self.geometry.second.name}"


class AirportResult(Result):
    """`skipped` has the two runways and the reason."""

    pairs: tuple[PairRow, ...]
    skipped: tuple[tuple[str, str, str], ...]
    provenance: tuple[Provenance, ...]
    warnings: tuple[str, ...]
    plan: SitePlan | None = None
