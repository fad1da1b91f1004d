# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What does my record say?
#
# Given a homodyne record or a table of counts, we want the signal's parameters, honest intervals for them,
# and a warning if the model is wrong. This chapter does that for one record. Set `record` to the path of
# [your own file](../docs/files.md); without it, the record is simulated. None of this is in the paper.

# %% tags=["parameters"]
record = None  # your .npy, CSV or text file
readout = "homodyne"  # or "counting"
column = None  # heading or position of the data, if there are several columns
dt = None  # time between samples, if the file has no time column
signal = "ou"  # or "oscillator"
known = {}  # parameters to hold fixed, by name
flux = None  # photons per unit time; counts need it
duration = None  # observation time, for counts
efficiency = 1.0  # fraction of the photons detected
background = 0.0  # dark counts per mode, for counts
snrs = [10]  # signal-to-noise ratios C; the simulations use the smallest
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import warnings

import numpy as np
from scipy import stats

import noisespec as ns
from noisespec import book, plots
from noisespec.book import number, percent, say

record, readout, column, dt, signal, known, flux, duration, efficiency, background, snrs, seed = book.check(
    "fitting", record=record, readout=readout, column=column, dt=dt, signal=signal, known=known, flux=flux,
    duration=duration, efficiency=efficiency, background=background, snrs=snrs, seed=seed,
)  # fmt: skip
warnings.filterwarnings(
    "ignore", "the model does not describe"
)  # each printed fit says so itself

# %% [markdown]
# ## The fit

# %%
truth = ns.Experiment.from_snr(
    snrs[0], duration=500, dt=0.01 if record else dt or 0.01
)
if record:
    data = ns.read(record, dt, readout=readout, column=column)
else:
    data = ns.Record(ns.simulate(truth, "homodyne", seed=seed), truth.dt, notes=())

model = {"ou": ns.OrnsteinUhlenbeck, "oscillator": ns.DampedOscillator}[signal]
light = {
    "flux": flux,
    "duration": duration,
    "efficiency": efficiency,
    "background": background,
}
result = ns.fit(
    data.values, data.dt, readout=readout, signal=model, known=known, **light
)
print(result, *data.notes, sep="\n")

# %% tags=["hide-input"]
say(
    "The data are from your file, which is named at the top of the page."
    if record
    else f"""
    **This record is simulated.** Its true variance is {truth.signal.variance:g}, its rate {truth.signal.rate:g}, and its
    noise {number(1 / (4 * truth.flux * truth.dt))}.
    """,
    "**The model fails its checks, so do not trust these intervals.**"
    if result.warnings
    else "The model passes its checks.",
)
book.show(
    plots.fit(result),
    "fit",
    f"""The spectrum of the {"data" if record else "simulated record"}, the fitted model, and the residuals. If the model is right,
    about 19 residuals in 20 lie in the grey band.""",
    alt="The measured spectrum with the fitted curve, above a panel of standardised residuals.",
)

# %% [markdown]
# The command line does the same: `noisespec fit record.csv --dt 0.01 --plot fit.png`.
#
# ## How to read it
#
# **The estimates** maximise the likelihood, which is [exact](exact_estimation.ipynb) where we have it; the
# report says which was used. `noise` is the variance of the white noise in one sample, and equals
# $1/(4\mathcal N\delta t)$ for shot noise. A record's mean is removed first. That biases the variance low by about
# $2/(rT)$, which matters only in a record of a few decay times.
#
# **The intervals** come from the profile likelihood. Hold one parameter at a trial value, and fit all the others
# again. The value is inside the 95% interval if the log-likelihood has dropped by less than 1.92, half the 95% point of
# $\chi^2_1$. Such intervals can be lopsided, and they respect $\theta\ge0$: when zero is inside, the
# result is an upper limit. Here is a simulated signal that is too faint for its record.

# %%
quiet = ns.Experiment.from_snr(0.05, duration=100)
print(
    ns.fit(
        ns.simulate(quiet, "homodyne", seed=seed),
        quiet.dt,
        flux=quiet.flux,
        known={"rate": 1},
    )
)

# %% [markdown]
# **The check** looks for three faults: a spectrum of the wrong shape, a narrow line, and a spike or step in time. It
# warns if any of them is less likely than one in a thousand. Here is a simulated record with some mains hum added.

# %%
clean = ns.simulate(truth, "homodyne", seed=seed)
hum = 0.15 * clean.std() * np.sin(50 * truth.times)
spoilt = ns.fit(clean + hum, truth.dt)
print(f"Warning: {spoilt.warnings[0]}" if spoilt.warnings else "No warning.")

# %% [markdown]
# ## Do the intervals mean what they say?
#
# A 95% interval should contain the truth in 95% of experiments. The rule behind it is exact only for long
# records, so we count. To keep the build quick, only the variance is fitted here; the test suite frees all
# three parameters.

# %%
short = ns.Experiment.from_snr(snrs[0], duration=100, dt=0.1)
intervals = [
    ns.fit(each, short.dt, flux=short.flux, known={"rate": 1}).intervals["variance"]
    for each in ns.simulate(short, "homodyne", trials=150, seed=seed)
]
covered = sum(low <= 1 <= high for low, high in intervals)

# %% tags=["remove-input"]
low, high = stats.binomtest(covered, len(intervals)).proportion_ci()
say(
    f"""
    Of {len(intervals)} intervals from records of length $T$ = {short.duration:g}, {covered} contain the truth. The coverage is
    therefore between {percent(low)} and {percent(high)}, which {"includes" if low <= 0.95 <= high else "excludes"} 95%.
    """
)

# %% [markdown]
# ## Exercises
#
# **1.** Why does a fit of counts need the flux, when a fit of a homodyne record does not?
#
# :::{admonition} Solution
# :class: dropdown
# Counts [depend only on the product](rescaling.ipynb) $\theta\mathcal N$. A homodyne record in radians shows
# $\theta$ and the noise $1/(4\mathcal N\delta t)$ separately, but only because calibrating it in radians has already used
# the flux. A record in volts gives a variance in volts squared.
# :::
#
# **2.** Fit pure white noise with every parameter free. Why is the upper limit on the variance as large as the
# noise itself?
#
# :::{admonition} Solution
# :class: dropdown
# An OU signal with $r\delta t\gg1$ has independent samples, and cannot be told from noise. The data allow all of the
# noise to be such a signal. A useful limit needs the rate, or the noise level, from elsewhere.
# :::
