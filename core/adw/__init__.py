"""Converging runways: the Arrival-Departure Window (Henry et al. 2013)."""
