"""Surveillance tracks: from files to flights, and from flights to runway operations with true heights.

| Step | Where | Test in tests/core/tracks |
|---|---|---|
| Parse the files | `formats/` | `formats`, `test_reading` |
| Split the reports into flights, and clean them | `flights`, `cleaning/` | `test_steps`, `test_kernels` |
| Store them for the next study | `files`, `cache` | `test_reading` |
| Find each operation once (Henry et al. 2013, IV.A) | `operations/` | `test_operations`, `test_duplicates` |
| Turn altitudes into heights | `heights/` | `test_heights` |
| Check that aircraft could have flown them | `plausibility` | `test_plausibility` |

`traffic.at` takes these steps in order. `enroute/` serves the encounter model.
"""
