"""Likelihoods, and the variance that maximises each."""
