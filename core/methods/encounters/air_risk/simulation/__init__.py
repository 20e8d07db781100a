"""Simulating encounters with manoeuvring intruders."""
