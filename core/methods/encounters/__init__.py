"""The correlated encounter model (Kochenderfer, Espindle, Kuchar and Griffith 2008, ATC-344).

| Report   | What                             | Function                          | Test                 |
|----------|----------------------------------|-----------------------------------|----------------------|
| 2, eq. 3 | The two networks, with the prior | `model.correlated.Network.table`  | test_sampling.py     |
| 3, D     | Learning them from tracks        | `learning`                        | test_learning.py     |
| 4.1, 4.2 | Sampling them                    | `sampling.kernel.sample`          | test_sampling.py     |
| 4.4      | A prescribed trajectory          | `sampling.prescribed.controls`    | test_scope.py        |
| 4.5      | Narrowing; other distributions   | `sampling.plan.plan`              | test_sampling.py     |
| 5, eq. 5 | Flight, and the geometry at TCA  | `simulation.flight.fly`           | test_sampling.py     |
| 6.1      | NMACs and the risk ratio         | `simulation.counting`, `bench`    | test_closed_forms.py |
| 6.2      | Importance sampling              | `sampling.plan.plan`              | test_sampling.py     |
| A        | The parameter file               | `files.parse`                     | test_files.py        |
| C        | The sample files                 | `export.lists.appendix_c`         | test_sampling.py     |

TCA is the time of closest approach, and an NMAC a near mid-air collision. `bench` flies avoidance logics.
`air_risk` and `learning` are analyses of their own. Each of the three has a table like this one.
"""

DATA_KINDS = {
    "encounter-model": "files",
    "trajectory": "sampling.prescribed",
    "airspace": "learning.detection.airspace",
    "traffic-model": "air_risk.files",
    "route": "air_risk.flight.reader",
}
