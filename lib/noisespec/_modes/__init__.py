"""The signal in Fourier modes, for records of any length.

`structure` holds the one matrix on which every fast result rests, and `grid` the few modes that
can stand for all of them. `resolved` puts the two together for the informations and for detection,
and `bands` for simulation.
"""
