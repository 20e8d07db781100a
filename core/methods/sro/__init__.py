"""Simultaneous runway occupancy (Xie and Shortle 2004). Tests are in tests/core/methods/sro.

| In the paper | Here | Tested in |
|---|---|---|
| Figure 4: arrivals as an M/G/1 queue | `queueing.stream.queue_of`, `Stream.mean_delay_s` | test_sro |
| Eqs. 1 to 10: the landing interval | `queueing.intervals.LandingIntervals` | test_sro |
| Eq. 11: P(SRO) | `queueing.occupancy.overlap_probability`, `Stream.risk` | test_sro |
| Figures 9 and 10: sensitivity | `queueing.model.trade_of` | test_sro |
| "Estimation of Landing Time Interval by Simulation" | `simulation.run.run` | test_sro, test_fleet |
| Figure 2: overlaps among observed landings | `observations.counting.count_overlaps` | test_counting |
| Figure 5: the queue fitted to observations | `fitting.fitted.fit` | test_fitting |

| Beyond the paper | Here | Tested in |
|---|---|---|
| Leader and follower pairs | `separation`, `queueing.idleness` | test_fleet |
| Tables and tracks of landings | `files.read`, `observations.tracks`, `observations.flow` | test_landings |
| Overlaps that go-arounds prevent | `fitting.cut_off`, `observations.evidence` | test_go_arounds |
| Capacity, changes and hours | `planning` | test_planning |
"""

DATA_KINDS = {"landings": "files"}
