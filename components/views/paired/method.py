"""The method and its limits, for the paired-approach page."""

METHOD = """\
Each aircraft monitors its lateral deviation, and the trail its spacing. A monitor **alerts** beyond its alert
bound, and the pair breaks off. Navigation error hides some true deviations, so a wider **integrity bound**
holds the unalerted loss of containment to its own budget (eqs. 5 to 14).

The paper checks each error once a sample. Here the bounds are sized for continuous monitoring, on both sides,
by Rice's formula. With z the alert bound in standard deviations, over n periods of the error:

    P(alert) = 2 · (Q(z) + n · φ(z))

The **front gate** is the minimum spacing at the threshold, plus what a faster trail closes after the fix.
Behind it the trail needs a window of twice the longitudinal bound. The lead's wake must not drift across
before the rear of that window has passed (eqs. 1 and 15 to 17):

    drift = wake transport speed · (front gate + window) / trail's speed
    runway separation = lead's bound + 1.5 · π/8 · span + drift + safe distance + trail's bound

This is assessed from the fix to the threshold. Below 400 ft the wake also spreads by itself (eq. 3). An
allowance is added where gusts and the two lateral errors would exceed the budget for wake encounters.

For the **arrival rate**, successive arrivals are paired if they fit. Pairs and single aircraft follow one
another at the radar or wake minimum, plus a buffer.

Source: Madden (2014), *Analytical Assessment of Simultaneous Parallel Approach Feasibility from Total System
Error*, AIAA.
"""

LIMITS = (
    "Typed errors are taken as exact and normal, out to five standard deviations, where data say little.",
    "The wake drifts with the wind and never decays or sinks.",
    "The limits on the spacing are the paper's, derived for runways 750 ft apart.",
    "The verdict is for one pair of final speeds. The arrival rate gives each pair of types its own gate.",
    "The arrival rate assumes continuous demand, every aircraft equipped, and no departures.",
    "Blunders and collisions are not assessed. A loss of containment is a precursor, and is rated as major.",
)
