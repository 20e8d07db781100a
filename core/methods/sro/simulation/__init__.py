"""The analysis `sro-simulation`: the same runway, simulated landing by landing."""
