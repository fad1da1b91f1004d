"""Many simulated trials of any readout, and what their estimates say.

`sweep` is the way in, and turns an experiment into a job. `runner` runs it in chunks,
`checkpoint` keeps it, and `results` gives its statistics with their intervals.
"""
