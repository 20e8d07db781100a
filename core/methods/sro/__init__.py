"""Simultaneous runway occupancy (Xie and Shortle 2004). Tests are in tests/core/methods/sro.

| In the paper | Here | Tested in |
|---|---|---|
| Figure 4: arrivals as an M/G/1 queue | `stream.queue_of`, `Stream.mean_delay_s` | test_sro |
| Eqs. 1 to 10: the landing interval | `intervals.LandingIntervals` | test_sro |
| Eq. 11: P(SRO) | `occupancy.overlap_probability`, `Stream.risk` | test_sro |
| Figures 9 and 10: sensitivity | `model.trade_of` | test_sro |
| "Estimation of Landing Time Interval by Simulation" | `simulation.simulate` | test_sro, test_fleet |
| Figure 2: overlaps among observed landings | `counting.count_overlaps` | test_counting |
| Figure 5: the queue fitted to observations | `fitting.fitted.fit` | test_fitting |

| Beyond the paper | Here | Tested in |
|---|---|---|
| Leader and follower pairs | `minima`, `fleet.pairs_of`, `idleness.relative_idleness` | test_fleet |
| Tables and tracks of landings | `landings.read`, `track_landings`, `flow.flow_of` | test_landings |
| The interval over fit and count | `evidence.evidence_of`, `counting.Transfer` | test_fitting |
| Capacity, changes and hours | `planning`, `hours.hour_by_hour`, `boundaries` | test_planning |

`inputs.resolve` reads a study's files, `run.run` computes from them, and `summary` puts the result in words.
"""

DATA_KINDS = {"landings": "files"}
