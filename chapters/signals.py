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
# # Other signals and parameters
#
# The paper's formulas hold for any stationary Gaussian signal and any number of parameters, but it
# evaluates one of each. This chapter tries an oscillator, a signal of your own, two parameters at once,
# and laboratory units. The numbers here are ours.

# %% tags=["parameters"]
snrs = [0.3, 10]  # signal-to-noise ratios C; the two extremes are used
durations = [50]  # observation times T; the shortest is used
dt = 0.1  # time between samples
trials = 2000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from scipy import stats

import noisespec as ns
from noisespec import book
from noisespec.book import number, say

snrs, durations, dt, trials, seed = book.check(
    "signals", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% [markdown]
# ## Three signals
#
# A mirror on a spring, kicked by thermal noise, has the spectrum
#
# $$
# S_X(\omega) = \frac{2\theta\gamma\omega_0^2}{(\omega_0^2-\omega^2)^2+\gamma^2\omega^2},
# $$ (oscillator)
#
# with resonance $\omega_0$ and damping $\gamma$. Its variance $\theta$ is proportional to its temperature, so measuring
# $\theta$ is thermometry. For any other signal, write down its covariance or its spectrum. The library finds the
# other one, and checks your normalisation.


# %%
def bell(lag, variance, width):
    return variance * np.exp(-((lag / width) ** 2) / 2)


signals = {
    "OU": ns.OrnsteinUhlenbeck(variance=1, rate=1),
    "oscillator": ns.DampedOscillator(variance=1, frequency=3, damping=1),
    "bell": ns.CustomSignal(covariance=bell, variance=1, width=1),
}

# %% [markdown]
# To compare them we extend the meaning of $C$: it is the peak of the spectrum over the shot noise,
# $4\mathcal N\max S_X$.

# %% tags=["hide-input"]
omega = np.linspace(0, 6, 301)
step = max(dt, durations[0] / 500)


def experiment(signal, snr):
    return ns.Experiment(
        signal, snr / (4 * signal.spectrum(omega).max()), durations[0], step
    )


strengths = np.geomspace(1e-2, 1e3, 16)
figure, (left, right) = book.panels(1, 2, height=3.1)
for i, (name, signal) in enumerate(signals.items()):
    left.plot(omega, signal.spectrum(omega), **book.colour(i), label=name)
    points = [experiment(signal, c) for c in strengths]
    gain = [ns.splot.counting(e) / ns.splot.homodyne(e) for e in points]
    right.loglog(strengths, gain, **book.colour(i), label=name)
left.set(xlabel=r"$\omega$", ylabel=r"$S_X(\omega)$")
right.set(xlabel="$C$", ylabel="counting / homodyne")
book.legend(figure)
book.show(
    figure,
    "signals",
    "(a) Three spectra of unit variance. (b) The long-time advantage of counting depends on the peak signal-to-noise ratio, and little on the shape.",
    alt="Three spectra, and the ratio of counting to homodyne information for each, which falls as the signal grows.",
)

# %% [markdown]
# Information, simulation and estimation work for all three. The table sets the finite-time information
# beside the error of a simulated counting experiment, fitted with the debiased likelihood.

# %% tags=["hide-input"]
rows = []
for name, signal in signals.items():
    e = experiment(signal, snrs[-1])
    run = ns.monte_carlo(e, "counting", trials, seed, spectrum="expected")
    error = stats.sem((run.estimates - 1) ** 2) / run.mse**2
    informations = [
        f(e)
        for f in (
            ns.fisher.homodyne,
            ns.fisher.counting_bound,
            ns.fisher.quantum_limit,
        )
    ]
    rows.append(
        [name, *informations, ns.splot.counting(e), book.measured(1 / run.mse, error)]
    )
symbols = [
    r"$J^\text{hom}$",
    r"$J^\text{Stein}$",
    r"$J^\text{EC}$",
    r"$J^\text{count}_\text{long}$",
]
book.table(["Signal", *symbols, "1 / counting MSE"], rows)
say(
    rf"""
    Here $C$ = {number(snrs[-1], None)}, $T$ = {number(e.duration, None)} and $\delta t$ = {number(e.dt, None)}.
    {"The step was raised to keep the matrices small." if step > dt else ""} Only the variance of the OU signal has
    a shortcut. Everything else takes dense matrices, which [stop at 5,000 samples](../docs/limits.md); beyond
    that, use the long-time limits.
    """
)

# %% [markdown]
# ## Two parameters
#
# Usually the decay rate $r$ is unknown too. The information is then a matrix, and its inverse bounds the
# covariance of the estimates. We draw that as an ellipse.

# %%
wrt = ("variance", "rate")
informations = {
    "homodyne": ns.fisher.homodyne,
    "counting (Stein)": ns.fisher.counting_bound,
    "quantum limit": ns.fisher.quantum_limit,
}
covariances = {
    c: {
        name: np.linalg.inv(
            f(ns.Experiment.from_snr(c, max(durations[0], 2 * step), step), wrt)
        )
        for name, f in informations.items()
    }
    for c in (snrs[0], snrs[-1])
}

# %% tags=["hide-input"]
angle = np.linspace(0, 2 * np.pi, 181)
figure, panels = book.panels(1, len(covariances), height=3.6)
for panel, (c, each) in zip(panels, covariances.items(), strict=True):
    for i, (name, covariance) in enumerate(each.items()):
        ellipse = np.linalg.cholesky(covariance) @ [np.cos(angle), np.sin(angle)]
        panel.plot(*ellipse, **book.colour(i), label=name)
    panel.plot(0, 0, "k+")
    panel.set(
        title=f"{panel.get_title('left')} $C$ = {c:g}",
        xlabel="relative error in the variance",
        ylabel="relative error in the rate",
    )
book.legend(figure)
book.show(
    figure,
    "ellipses",
    f"""Error ellipses of the OU signal at $T$ = {number(e.duration, None)}. Each one's shadow on an axis is one standard
    deviation. The true counting ellipse lies between Stein's and the quantum limit's.""",
    alt="Nested error ellipses in the plane of variance and rate, for homodyne detection, counting and the quantum limit.",
)
weak = covariances[snrs[0]]
price = {name: c[0, 0] * np.linalg.inv(c)[0, 0] for name, c in weak.items()}
say(
    f"""
    At $C$ = {number(snrs[0], None)}, not knowing the rate multiplies the bound on the variance's mean-square error by
    {number(price["homodyne"])} for homodyne detection, and by {number(price["counting (Stein)"])} for counting.
    """
)

# %% [markdown]
# For several parameters the quantum limit is a bound only: the best measurement for one need not be the
# best for another. At long times spectral counting reaches it for all of them at once.
#
# ## Laboratory units
#
# Any consistent units will do. A phase variance of $10^{-20}\,\text{rad}^2$, a rate of $10^6\,\text{s}^{-1}$ and
# $10^{25}$ photons per second are the paper's experiment with $C = 0.8$.

# %%
laboratory = ns.Experiment(
    ns.OrnsteinUhlenbeck(1e-20, 1e6), flux=1e25, duration=5e-6, dt=5e-8
)
paper = ns.Experiment.from_snr(0.8, duration=5, dt=0.05)
units = np.outer([1e-20, 1e6], [1e-20, 1e6])
rescaled = [f(laboratory, wrt) * units / f(paper, wrt) for f in informations.values()]

# %% tags=["remove-input"]
say(
    f"After rescaling, the matrices of the two experiments {book.agreement(rescaled, 1, 1e-9)}."
)

# %% [markdown]
# ## Exercises
#
# **1.** Define the OU signal through its spectrum, and compare its information with the built-in one.
#
# ::::{admonition} Solution
# :class: dropdown
# ```python
# def lorentzian(omega, variance, rate):
#     return 2 * variance * rate / (omega**2 + rate**2)
#
# mine = ns.CustomSignal(spectrum=lorentzian, variance=1, rate=1)
# ns.fisher.homodyne(paper.replace(signal=mine)) / ns.fisher.homodyne(paper)
# ```
# Leave out the factor 2, and the library refuses the signal: the spectrum no longer integrates to the
# variance.
# ::::
#
# **2.** For a weak signal and a long time, counting loses nothing on the variance by not knowing the rate.
# Why?
#
# :::{admonition} Solution
# :class: dropdown
# The off-diagonal information is proportional to $\int\partial_rS_X\,d\omega$, which vanishes because the
# integral of the spectrum is the variance, whatever the rate. The number of photons gives $\theta$, and their
# frequencies give $r$. Homodyne detection has $\int S_X\,\partial_rS_X\,d\omega$ there, which does not vanish.
# :::
