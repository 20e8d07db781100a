"""The correlated encounter model (Kochenderfer et al. 2008)."""
