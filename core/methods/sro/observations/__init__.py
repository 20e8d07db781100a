"""Observed landings: their screening, the count of overlaps, and the interval of P(SRO)."""
