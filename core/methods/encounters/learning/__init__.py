"""Learning an encounter model from tracks (Kochenderfer et al. 2008, section 3).

The tests are in tests/core/methods/encounters: test_learning.py for whole tracks, and test_learning_steps.py
for single steps against values worked out by hand.

| Section    | Step                           | Function                            |
|------------|--------------------------------|-------------------------------------|
| F          | Merging sensors' tracks        | `detection.funnel.prepare`          |
| 3.1, D     | Proximity and TCAS-like tests  | `detection.search.search`           |
| 3.2 to 3.4 | Outliers, smoothing, 1 Hz      | `detection.candidates.examine`      |
| E.1, E.2   | Parallel runways, formations   | `detection.filters`                 |
| 3.5        | The sixteen variables          | `detection.features.extract`        |
| 3.6, J     | Counts and the Bayesian score  | `fitting.statistics`                |
| 2.3, K     | The search for a graph         | `fitting.structure.Search`          |
| 4.2        | Resampling rates               | `fitting.training.train`            |
"""
