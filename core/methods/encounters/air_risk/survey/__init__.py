"""Measuring the traffic from recorded tracks."""
