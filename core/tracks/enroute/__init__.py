"""Fusing and smoothing en-route tracks (Kochenderfer et al. 2008, section 3 and appendix F)."""
