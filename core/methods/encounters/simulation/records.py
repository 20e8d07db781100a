"""The working state of one encounter."""

from aerorisk.core.methods.encounters.model.correlated import DYNAMIC, VARIABLES
from aerorisk.core.methods.encounters.model.rules import STEPS
from aerorisk.core.numerics.compiling import record_type

PADDED = 56
"""The 51 seconds, rounded up to whole vectors of eight, so that a loop over them has no scalar remainder."""
ENCOUNTER = record_type(
    # A slow closure starts this many seconds before the model's 50.
    integers="lead_s",
    # The sample.
    bins=("i8", len(VARIABLES)),
    values=("f8", len(VARIABLES)),
    rates=("f8", (len(DYNAMIC), STEPS)),
    # Each aircraft's flight by second, from the origin and heading north. Vectors are north + i·east.
    speeds=("f8", PADDED),
    heading_deg=("f8", PADDED),
    place=("c16", (2, PADDED)),
    velocity=("c16", (2, PADDED)),
    altitude=("f8", (2, PADDED)),
    climb=("f8", (2, PADDED)),
    # The rotation of each flight, and the shift of AC2's, that give the sampled geometry at TCA.
    rotation=("c16", 2),
    shift=("c16", ()),
)
