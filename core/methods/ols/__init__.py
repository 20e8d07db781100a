"""Obstacle surfaces from flown approaches (Silva and de Barros 2016).

Lengths are metres in the frame of the study's runway: before its threshold, to the pilot's right, and above
it. The tests are in tests/core/methods/ols.

| Part of the paper                        | Function                              | Test               |
|------------------------------------------|---------------------------------------|--------------------|
| Data collection; categorization          | flights.observed.measure              | test_tracks.py     |
| Truncation error, Figure 3               | flights.position_bias.estimate        | test_tracks.py     |
| Tables 4 and 5                           | flights.published.at                  | test_built_in.py   |
| Distributions, eqs. 12 and 13            | fit.fitting.fit_section               | test_tracks.py     |
| Location probability, eqs. 14 and 15     | fit.distribution.of_obstacles         | test_built_in.py   |
| Iso-probability curves, Figure 6         | fit.distribution.iso_curve            | test_built_in.py   |
| Table 1; Figures 7 and 8                 | standards.surfaces.build              | test_standards.py  |
| Required dimensions, Table 6             | airspace.sections.sections            | verification.py    |
| Its purpose: the airspace to release     | airspace.release.release              | test_risk.py       |

What the paper leaves as further work:

| Heavy tails and the aircraft's size      | risk.bound.Exposure                   | test_bound.py      |
| Go-arounds, departures and the runway    | flights.passes.cross_sections         | test_passes.py     |
| Obstacles against every flow of traffic  | risk.traffic.Crossing                 | test_risk.py       |
| Obstacles against every runway's rule    | obstacles.clearance.assess            | test_aerodrome.py  |
| Terrain                                  | obstacles.terrain.assess              | test_terrain.py    |
"""
