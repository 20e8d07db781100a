"""Air risk: one aircraft in traffic that does not avoid it, from Lincoln Laboratory's uncorrelated models.

The files have the layout of Kochenderfer et al. (2008), whose sections are given where they apply.

| Step                                    | Function                      | Test                |
|-----------------------------------------|-------------------------------|---------------------|
| The model file (appendix A)             | `files.parse`                 | test_model_files.py |
| Planners' files                         | `flight.reader.read`          | test_route_files.py |
| The own flight                          | `flight.route.fly`            | test_routes.py      |
| The aerodromes near it                  | `flight.aerodromes.near`      | test_aerodromes.py  |
| Density and close passes from tracks    | `survey.density.measure`      | test_density.py     |
| The closed form                         | `traffic.closed_form.swept`   | test_rate.py        |
| Drawing and flying intruders (4.1, 4.2) | `simulation.kernel`           | test_rate.py        |
| The rate and its interval               | `simulation.rates`            | test_rate.py        |
| Encounters for a logic to avoid         | `simulation.encounter_set`    | test_avoidance.py   |
| The finding                             | `finding`                     | test_finding.py     |
"""
