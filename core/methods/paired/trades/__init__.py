"""The same assessment for other inputs, aircraft and airports, and the arrival rate that pairing gives."""
