"""The method and its limits, for every converging-runway page."""

METHOD = """\
Each trial draws one weather report, a type for each runway, the point where the missed approach begins, a
heading change, and a speed and height profile for each aircraft from a regression on principal components. A
profile that no such aircraft flies is drawn again. A test criteria violation (TCV) is a closest approach
under the violation distance.

**The window assumes no distribution.** For each pair of flights, the arrival positions x that lead to a
violation are computed exactly. Their average over all pairs is r(x) = P(TCV | x). With a missed-approach rate
P(MA), and arrivals spaced W apart:

    risk with a window [a, b] = P(MA) / W · ( ∫ r(x) dx below a  +  ∫ r(x) dx above b )

Each bound leaves half of the target beyond it. **The window to apply** takes the outer 95% limit of each
bound and rounds it outward. That limit covers the trials, the sample of flights and, where San Francisco's
flights stand in, departures as low as Orly's.

**The replay** flies every observed go-around against every observed departure, with no model. The risk that
it shows outside the window must meet the target too.

**The cost.** Each arrival holds the departures while it flies through the window. The gap that follows lets
one departure go if it is long enough for a release, and one more for each further departure interval.

**The paper's window** draws one position for each pair, fits a distribution to the positions that violate,
and reads its quantiles at half of the mitigation term on each side:

    term = TLS / (P(MA) · P(TCV | MA))

Source: Henry, Schmitz, Kelbaugh and Revenko (2013), *A Monte Carlo Simulation for Evaluating Airborne
Collision Risk in Intersecting Runways*, AIAA.
"""

LIMITS = (
    "Neither pilots nor controllers intervene, which overstates the risk.",
    "A window covers the conflict in the air. Runways whose pavements cross need the rule for intersecting "
    "runways as well.",
    "The built-in flights are one sea-level airport's in light traffic, and all jet types share their "
    "go-arounds.",
    "A kind of flight that is not in the sample is not in the interval.",
    "The least ceiling and visibility select the weather. They do not change how often approaches "
    "are missed.",
    "The departure rate assumes that departures are always waiting, and leaves out wake separation.",
)
