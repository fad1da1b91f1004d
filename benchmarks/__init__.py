"""Speed beside the baselines. Run with ``make bench``."""
