"""The Monte Carlo trials (Henry et al. 2013, IV.C.8, 9 and 11)."""
