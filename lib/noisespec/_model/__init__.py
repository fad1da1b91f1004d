"""What is measured: the signals, the light and the experiment, and the checks on their arguments.

`signals` defines what the rest of the library may ask of a signal. `ou`, `oscillator`, `custom`
and `sum` each answer for one kind.
"""
