"""What is flown: the runways, the weather, the fleets and their procedures (Henry et al. 2013, IV.C.6)."""
