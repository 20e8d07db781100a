"""The working state of one encounter."""

from aerorisk.core.methods.encounters.model.correlated import DYNAMIC, VARIABLES
from aerorisk.core.methods.encounters.model.rules import STEPS
from aerorisk.core.methods.encounters.sampling.plan import NODES
from aerorisk.core.numerics.compiling import record_type

ENCOUNTER = record_type(
    # A slow closure starts this many seconds before the model's 50.
    integers="lead_s",
    # The sample. A rate's `row` is its place in the transition tables, and a random number between its
    # `keeps_from` and `keeps_to` leaves it as it is.
    bins=("i8", NODES),
    initial_bins=("i8", len(VARIABLES)),
    rows=("i8", len(DYNAMIC)),
    keeps_from=("f8", len(DYNAMIC)),
    keeps_to=("f8", len(DYNAMIC)),
    numbers=("f8", len(DYNAMIC) * STEPS),
    values=("f8", len(VARIABLES)),
    rates=("f8", (len(DYNAMIC), STEPS)),
    # Each aircraft's flight by second, from the origin and heading north. Vectors are north + i·east.
    speeds=("f8", STEPS + 1),
    place=("c16", (2, STEPS + 1)),
    velocity=("c16", (2, STEPS + 1)),
    altitude=("f8", (2, STEPS + 1)),
    climb=("f8", (2, STEPS + 1)),
    # The rotation of each flight, and the shift of AC2's, that give the sampled geometry at TCA.
    rotation=("c16", 2),
    shift=("c16", ()),
)
