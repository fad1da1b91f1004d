"""Fitting a model to one measurement. Start with `fit.py`, which calls the rest in this order.

- `model.py`: the signal's parts, and what is known of their parameters.
- `measurement.py`: the data in the modes that are kept, with `nodes.py` and `leakage.py`.
- `likelihoods.py`: the likelihood of a record, and of counts.
- `search.py`: its maximum, and the intervals about it.
- `goodness.py`: whether the model describes the data.
- `advice.py`: what to do if it does not.
"""
