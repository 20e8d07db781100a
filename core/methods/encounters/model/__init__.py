"""The model: its two Bayesian networks, its file format and its constants (section 2, appendix A)."""
