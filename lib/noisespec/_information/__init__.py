"""Finite-time information, by the fastest method that the signal allows."""
