"""A test bench for avoidance: any logic, flown on the encounters of any model.

The risk ratio is that of Kochenderfer et al. (2008, section 6). Sensors, turns and well clear go beyond it.
`kernel` flies the built-in logics in compiled code, and `plugin` a user's logic in NumPy.

| Step                                  | Module                      | Test                      |
|---------------------------------------|-----------------------------|---------------------------|
| The study's fields, and their presets | `fields`, `standards`       | test_bench_verdicts.py    |
| Nominal tracks with weights           | `pairs`                     | test_bench.py             |
| Each encounter's pilots and lead-in   | `crew`                      | test_fairness.py          |
| Sensing and tracking                  | `kernel.sensor`             | test_bench.py             |
| The two built-in logics               | `kernel.tcas`, `kernel.daa` | test_tcas.py, test_daa.py |
| The pilot's climb and turn            | `kernel.pilot`              | test_bench.py             |
| NMAC and well clear                   | `kernel.volumes`            | test_bench.py             |
| Ratios, and the range that meets them | `tally`, `run`              | test_bench_verdicts.py    |
| The finding                           | `finding`                   | test_bench_verdicts.py    |
"""
