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
# # Would counting win in my laboratory?
#
# The paper's detectors are perfect. Real ones lose photons and click in the dark. This chapter adds
# those faults, and plans a measurement; the results are ours. Put in your own numbers, in any
# consistent units. The defaults are an invented experiment, in radians and seconds.

# %% tags=["parameters"]
signal = "ou"  # or "oscillator", with frequency and damping in place of rate
variance = 1e-20  # of the phase
rate = 1e6  # decay rate of the OU signal
frequency = None  # angular frequency of an oscillator
damping = None  # energy decay rate of an oscillator
flux = 1e24  # photons per unit time
efficiency = 1.0  # fraction of the photons detected
background = 0.02  # dark counts per mode
squeezing = 0.0  # in decibels; without loss only
duration = 0.1  # time available
precision = 0.1  # relative precision wanted
snrs = [0.001, 0.1, 1, 10]  # values of C in the table of break-even levels

# %% tags=["hide-input"]
import numpy as np
from matplotlib.colors import LogNorm

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

signal, variance, rate, frequency, damping, flux, efficiency, background, squeezing, duration, precision, snrs = book.check(
    "planning", signal=signal, variance=variance, rate=rate, frequency=frequency, damping=damping, flux=flux,
    efficiency=efficiency, background=background, squeezing=squeezing, duration=duration, precision=precision, snrs=snrs,
)  # fmt: skip

# %% [markdown]
# ## Three imperfections
#
# **Loss.** A coherent state that loses photons is still coherent. A detection efficiency $\eta$ simply
# replaces $\mathcal N$ by $\eta\mathcal N$, for both readouts, and for the quantum limit of the light that is left.
#
# **Dark counts.** Stray light and the detectors themselves add a Poisson number of counts, with mean $b$,
# to each spectral mode. Modes are $1/T$ apart in hertz, so $b$ is the background in counts per second per
# hertz, and does not grow with $T$. We assume that it is known, and that homodyne detection does not feel it.
#
# **Squeezing.** Broadband squeezing lowers the homodyne noise by a factor. Counting gains the same factor
# if the squeezing is undone before the spectrometer {cite:p}`tsang2022`. Both amount to a larger flux. This
# holds only without loss, so the library refuses squeezing together with $\eta<1$.
#
# ## The plan

# %%
model = (
    ns.OrnsteinUhlenbeck(variance, rate)
    if signal == "ou"
    else ns.DampedOscillator(variance, frequency, damping)
)
plan = ns.plan(
    model,
    flux,
    duration=duration,
    precision=precision,
    efficiency=efficiency,
    background=background,
    squeezing=squeezing,
)
print(plan)

# %% tags=["remove-input"]
times = plan.time_needed
faster, slower = sorted(("counting", "homodyne"), key=times.get)
say(
    f"""
    Precision is the standard deviation of the variance's estimate, as a fraction of the variance, by the
    Cramér–Rao bound. To reach {percent(precision)}, **{faster} is {number(times[slower] / times[faster])} times faster**
    than {slower} by these figures. The best that any measurement could do is {number(times[faster] / times["quantum_limit"])}
    times faster again.
    """
)

# %% [markdown]
# The command line gives such a table too:
#
# ```console
# $ noisespec plan --variance 1e-20 --rate 1e6 --flux 1e24 --background 0.02 --duration 0.1 --precision 0.1
# ```
#
# ## Where counting wins
#
# Counting wins because the vacuum makes no clicks, and dark counts undo exactly that. Suppose that they
# outnumber the signal's photons. A pair of sidebands then holds a Poisson background of mean $2b$, and the
# signal adds $x = 2\mathcal NS_X$. Its information is $x^2/2b$, against $(2x)^2$ for homodyne detection. The two
# are equal at
#
# $$
# b = \tfrac18 \text{ dark count per mode},
# $$ (break-even)
#
# whatever the shape of the spectrum. For stronger signals we use the exact distribution of the sum of the two
# kinds of count, and the level hardly moves.

# %% tags=["hide-input"]
width = rate if signal == "ou" else max(frequency, damping)
peak = model.spectrum([*np.linspace(0, 2 * width, 2001), frequency or 0]).max()
time = variance / peak * 1e3


def experiment(snr, dark=0.0):
    return ns.Experiment(model, snr / (4 * peak), time, time, background=dark)


own_snr = 4 * peak * flux * efficiency * 10 ** (squeezing / 10)
strengths = np.geomspace(min(1e-3, own_snr / 3), max(1e2, 3 * own_snr), 21)
darks = np.geomspace(
    min(1e-4, background / 3 or 1), max(10, min(3 * background, 1e4)), 21
)
homodyne = np.array([ns.splot.homodyne(experiment(c)) for c in strengths])
gain = (
    np.array(
        [[ns.splot.counting(experiment(c, b)) for c in strengths] for b in darks]
    )
    / homodyne
)

figure, (panel,) = book.panels(1, 1, height=4.2)
shades = {
    "cmap": "RdBu",
    "norm": LogNorm(1 / 300, 300),
    "shading": "gouraud",
    "rasterized": True,
}
mesh = panel.pcolormesh(
    strengths, darks, gain, **shades, label="_counting / homodyne"
)
panel.set(
    xscale="log",
    yscale="log",
    xlabel="detected signal-to-noise ratio $C$",
    ylabel="dark counts per mode $b$",
)
lines = panel.contour(
    strengths,
    darks,
    np.log10(gain),
    np.log10([0.1, 2, 10, 100]),
    colors="0.15",
    linestyles="-",
    linewidths=0.6,
)
panel.clabel(lines, fmt=lambda power: f"{10**power:.3g}", fontsize=10)
even = [ns.break_even_background(experiment(c)) for c in strengths[::2]]
panel.plot(strengths[::2], even, color="black", label="break-even")
star = {
    "marker": "*",
    "markersize": 14,
    "mfc": "white",
    "color": "black",
    "linestyle": "",
    "clip_on": False,
}
panel.plot(
    own_snr,
    background or darks[0],
    **star,
    label="your experiment" + " (no dark counts)" * (not background),
)
figure.colorbar(mesh, label="information: counting / homodyne", extend="both")
book.legend(figure)
book.show(
    figure,
    "where_counting_wins",
    """The long-time advantage of counting for the planned signal. Counting wins in the blue region, below the
    black line. $C$ is the peak of the spectrum over the shot noise, after loss or squeezing.""",
    alt="A map of the ratio of counting to homodyne information over signal-to-noise ratio and dark counts, divided by an almost level break-even line.",
)
book.table(
    ["$C$", "Break-even dark counts per mode"],
    [
        [number(c, None), number(ns.break_even_background(experiment(c)), 5)]
        for c in snrs
    ],
)

# %% [markdown]
# Breaking even is not the aim, of course. To keep the full advantage, the dark counts must be fewer than the
# signal's own photons, $b\ll C/4$. For an experiment built on this readout, see GQuEST {cite:p}`vermeulen2024`.
#
# ## Exercises
#
# **1.** A filter passes a band 25 kHz wide to a detector that clicks 100 times a second in the dark. What is
# $b$, and what is the largest advantage that counting can have?
#
# :::{admonition} Solution
# :class: dropdown
# In a time $T$ the band holds $25\,000\,T$ modes and $100\,T$ dark counts, so $b = 0.004$. The ratio of $x^2/2b$ to
# $(2x)^2$ is $1/(8b)\approx31$, however weak the signal.
# :::
#
# **2.** Can 10 dB of squeezing let homodyne detection catch up with unsqueezed counting?
#
# :::{admonition} Solution
# :class: dropdown
# Squeezing multiplies $C$ by 10, so a weak signal gives homodyne detection $(10C)^2$ against $C$ for counting.
# It catches up above $C\approx0.01$. Below that, counting wins with no squeezing at all.
# :::
