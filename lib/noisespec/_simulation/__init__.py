"""Random records and counts."""
