"""The probabilities of eqs. 7 to 14, checked by importance sampling."""
