"""The method and its limits, for the runway occupancy page and its simulation."""

METHOD = """\
Aircraft join the approach at random, at a rate λ. Control lands them one separation S apart, so the runway is
an M/G/1 queue with utilisation ρ = λ · mean S. With probability ρ the next aircraft is already waiting;
otherwise the runway first waits an exponential time E for it. The landing time interval (LTI) has the density

    f_LTI(t) = ρ · f_S(t) + (1 − ρ) · ∫ f_S(s) · λ · exp(−λ(t − s)) ds,   over s < t

This equals the paper's matrix-exponential eq. 10. With ρ ≥ 1 the queue is unstable and the LTI is S alone.
Simultaneous runway occupancy (SRO) is an interval shorter than the leader's runway occupancy time (ROT), eq.
11:

    P(SRO) = P(LTI < ROT) = ∫ F_LTI(t) · f_ROT(t) dt

**Pairs.** With a fleet, eq. 11 is summed over leaders, exits and followers. A distance minimum d takes the
time d / v_follower, and a slower follower loses c · (1 / v_follower − 1 / v_leader) more over the common
approach c. The buffer is added to that. The chance that the next aircraft is waiting is worked out for each
class of leader.

**Observations.** A landing's margin is the interval behind it less its occupancy time. Negative margins are
counted, with the go-arounds that prevented one. Go-arounds remove overlaps from a record, so the model is
fitted by maximum likelihood to the margins above a cut-off near zero, as a truncated distribution. Classes,
missed exits, correlation and peaks are added while the Bayesian information criterion falls. The upper limit
is the higher of the count's (Clopper–Pearson) and the fit's (block bootstrap).

**Capacity at the target** is 3,600 s over the least mean separation at which a saturated runway meets it. For
a fleet, every pair gets the same buffer. With observations, the upper limit must meet it.

**The mean delay** is the Pollaczek–Khinchine wait, λ · mean(S²) / (2(1 − ρ)). For a fleet it also allows for
the correlation of successive separations.

For its example the paper prints 3.12 × 10⁻³. Its equations give 4.42 × 10⁻³, and so does a simulation.

Source: Xie and Shortle (2004), *Landing Safety Analysis of an Independent Arrival Runway*, ICRAT.
"""

LIMITS = (
    "The risk is before intervention: controllers and pilots prevent most of these events by going around.",
    "Simultaneous occupancy is a precursor of a collision, not a collision. The paper gives it no severity; "
    "the risk matrix shows it as major.",
    "Arrivals are random at a steady rate within an hour, on one runway with no departures between them.",
    "One go-around is needed for each overlap. Controllers decide earlier, and so order more.",
    "Classes arrive in random order. Sequencing by class would add capacity.",
    "The mean delay is that of steady arrivals: peaks in the traffic add to it.",
    "Small probabilities come from the tails of the chosen distributions: compare several.",
)
