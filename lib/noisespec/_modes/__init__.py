"""The signal in the modes that the readouts see."""
