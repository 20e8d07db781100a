"""Lateral errors measured from tracks (Madden 2014, section III.B.2)."""
