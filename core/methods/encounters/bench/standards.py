"""Published well-clear volumes and required ratios. † marks a figure taken from a secondary source."""

from typing import NamedTuple


class Volume(NamedTuple):
    """Well clear is lost within `height_ft` of altitude, with a projected miss under `radius_ft`, and within
    `tau_s` of modified tau. With a tau of zero that is a plain cylinder.
    """

    name: str
    radius_ft: float
    height_ft: float
    tau_s: float

    @property
    def size(self) -> str:
        tau = f" and {self.tau_s:g} s" if self.tau_s else ""
        return f"{self.radius_ft:,g} ft by {self.height_ft:,g} ft{tau}"


class Requirement(NamedTuple):
    """The greatest NMAC risk ratio and loss-of-well-clear ratio allowed. None is no requirement."""

    name: str
    ratio: float | None
    well_clear_ratio: float | None
    source: str

    @property
    def is_set(self) -> bool:
        return self.ratio is not None or self.well_clear_ratio is not None


VOLUMES = {
    "do-365": Volume("DO-365", 4000.0, 450.0, 35.0),
    "f3442": Volume("ASTM F3442†", 2000.0, 250.0, 0.0),
}

SECONDARY = "† From secondary sources: confirm it against your own copy."
_SORA = f"JARUS SORA 2.0, Annex D, the system risk ratio objectives†. {SECONDARY}"
_F3442 = f"ASTM F3442/F3442M, the logic's risk ratio and loss-of-well-clear ratio†. {SECONDARY}"
REQUIREMENTS = {
    "sora-arc-b": Requirement("SORA ARC-b†", 0.66, None, _SORA),
    "sora-arc-c": Requirement("SORA ARC-c†", 0.33, None, _SORA),
    "sora-arc-d": Requirement("SORA ARC-d†", 0.1, None, _SORA),
    "f3442-cooperative": Requirement("ASTM F3442† (cooperative)", 0.18, 0.4, _F3442),
    "f3442-non-cooperative": Requirement("ASTM F3442† (non-cooperative)", 0.3, 0.5, _F3442),
}
