"""From the trials to a window, its limits and its cost (Henry et al. 2013, IV.C.10)."""
