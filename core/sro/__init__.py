"""Simultaneous runway occupancy (Xie and Shortle 2004)."""
