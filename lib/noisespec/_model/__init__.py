"""Signals and experiments: what is measured, and with what light."""
