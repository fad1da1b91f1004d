"""Many simulated experiments, and statistics of their estimates."""
