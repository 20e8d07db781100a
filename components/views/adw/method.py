"""The method and its limits, for every converging-runway page."""

METHOD = """\
Each trial draws one weather report, a type for each runway, the point where the missed approach begins, a
heading change, and a speed and height profile for each aircraft from a regression on principal components. A
test criteria violation (TCV) is a closest approach under the violation distance, between samples too.

**The verdict assumes no distribution.** For each pair of flights, the arrival positions x that lead to a
violation are computed exactly. Their average over all pairs is r(x) = P(TCV | x). With a missed-approach rate
P(MA), and positions spread over a width W:

    risk with a window [a, b] = P(MA) / W · ( ∫ r(x) dx below a  +  ∫ r(x) dx above b )

Each bound leaves half of the target beyond it. **The window to apply** takes the outer 95% limit of each
bound and rounds it outward. That limit covers:

- the trials, from 20 independent sections of the run;
- the sample of flights: they are resampled, each model is refitted along the direction that leads to the
  conflicts, and the trials are reweighted;
- with San Francisco's flights at another airport, the same study flown with Orly's lower climbs and with the
  notional flights.

With a roll delay, x is read at the take-off clearance. Without one it is read at brake release.

**The paper's window** draws one position for each pair, fits a distribution to the positions that violate,
and reads its quantiles at half of the mitigation term on each side:

    term = TLS / (P(MA) · P(TCV | MA))

A term of 1 or more means that no window is needed. P(TCV | MA) is inversely proportional to W, so the width
of the simulated range moves the window; taking the mean arrival spacing for W removes that.

Source: Henry, Schmitz, Kelbaugh and Revenko (2013), *A Monte Carlo Simulation for Evaluating Airborne
Collision Risk in Intersecting Runways*, AIAA.
"""

LIMITS = (
    "Neither pilots nor controllers intervene, which overstates the risk.",
    "A window covers the conflict in the air. Runways whose pavements cross need the rule for intersecting "
    "runways as well.",
    "The built-in flights are one sea-level airport's in light traffic.",
    "Flights are taken as independent, and a kind of flight that is not in the sample is not in the "
    "interval.",
    "Aircraft make one turn. Where the roll begins does not depend on the type.",
    "A model's residuals are cut at one in 10,000 on each side, and its inputs are kept within their "
    "observed range.",
    "Wake turbulence is not assessed.",
)
