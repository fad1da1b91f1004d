# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 70a459e4fdbd
#       format: 1
#       notes: 2d9b5c9f43b5
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Other signals and parameters
#
# The formulas of [the paper](#cite-sui_tsang) hold for any stationary Gaussian signal, but it
# evaluates them for the variance of the OU signal alone. A real signal oscillates, its shape is not quite known, and
# it sits on top of other noise. Does counting keep its lead? To compare signals, we let $C = 4\mathcal N\max S_X$: the peak of the spectrum over the shot noise.
# For the OU signal that is the paper's $C$.

# %% tags=["parameters", "remove-cell"]
snrs = [0.3, 100]  # signal-to-noise ratios C; the two extremes are used
durations = [1, 3, 10, 100, 1e4]  # ring-down times to simulate, besides 0.3
frequency = 1000  # the mirror's resonance over its damping, from 10 to 100,000
dt = 0.05  # time between samples; the mirror takes 40 samples a period instead
trials = 1000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, frequency, dt, trials, seed = book.check(
    "signals", snrs=snrs, durations=durations, frequency=frequency, dt=dt, trials=trials, seed=seed,
)  # fmt: skip
snrs = sorted({snrs[0], snrs[-1]})
LONG = {"homodyne": ns.splot.homodyne, "counting": ns.splot.counting}
mirror = ns.DampedOscillator(variance=1, frequency=frequency, damping=1)
period = 2 * np.pi / frequency


def watch(snr, duration, extra_periods=0.0):
    """Watch the mirror for a whole number of periods near `duration`, plus any extra."""
    periods = max(round(duration / period), 1) + extra_periods
    return ns.Experiment.from_snr(snr, periods * period, period / 40, signal=mirror)


def peak(snr, damping):
    """An oscillator at the mirror's frequency, whose C is `snr` when the flux is 1."""
    shape = mirror.replace(damping=damping)
    return shape.replace(variance=snr / (4 * shape.spectrum_maximum()))


def line_on_hump(snr, hump_snr, width=5):
    signal = ns.Sum(line=peak(snr, damping=1), hump=peak(hump_snr, damping=width))
    return ns.Experiment(signal, flux=1, duration=1e3, dt=period / 40)


def lead(e, *parameters):
    """How many times as fast counting measures the first parameter, in a long record."""
    homodyne, counting = (
        np.linalg.inv(f(e, parameters))[0, 0] for f in LONG.values()
    )
    return homodyne / counting


strengths = np.geomspace(1e-2, 1e3, 16)
leads = {
    "all else known": [lead(watch(c, 1), "variance") for c in strengths],
    "damping unknown": [lead(watch(c, 1), "variance", "damping") for c in strengths],
    "on a background": [lead(line_on_hump(c, 1), "line.variance") for c in strengths],
}

# %% tags=["remove-input"]
known, unknown, covered = leads.values()
say(
    f"""
    Take the spectral line of a mirror on a spring. At $C$ = {number(strengths[0], 1)}, a perfect counter measures its variance **{number(known[0])} times** as fast as homodyne detection does,
    and **{number(unknown[0])} times** if the line's damping is unknown. But on a background as high as the shot noise, the factor is **{number(covered[0])}**.
    """
)

# %% tags=["hide-input"]
figure, (panel,) = book.panels(1, 1, height=3.3)
for (name, values), dashes in zip(leads.items(), ("-", "--", ":"), strict=True):
    style = book.colour("counting") | {"linestyle": dashes}
    panel.loglog(strengths, values, **style, label=name)
panel.axhline(1, color="0.6", linewidth=0.7)
panel.set(xlabel="the line's $C$", ylabel="counting / homodyne")
panel.minorticks_off()
book.legend(figure)
book.show(
    figure,
    "line_lead",
    f"""The lead of a perfect counter in a long record. At the right it ends at {number(known[-1])}, or at {number(unknown[-1])} with the damping unknown.""",
    alt="The lead of counting against the strength of a line. It is large for a weak line, unless the line lies on a background.",
)

# %% [markdown]
# What matters most is whether the counter stays dark without the signal. The formulas below are the
# paper's, and their long-time limits go back to [Ng et al. (2016)](#cite-ng2016). The special cases and the numbers are ours.
#
# ## A mirror on a spring
#
# A mirror that is kicked by thermal noise has the spectrum
#
# <a id="eq-oscillator"></a>
# $$
# S_X(\omega) = \frac{2\theta\gamma\,\omega_\text{res}^2}
# {(\omega_\text{res}^2-\omega^2)^2+\gamma^2\omega^2},
# \tag{Signals 1}
# $$
#
# with resonance $\omega_\text{res}$ and damping $\gamma$: the library's `DampedOscillator`. This is a peak, or *line*, whose full width at half its height is $\gamma$. Its variance $\theta$ is proportional to the mirror's temperature, so measuring
# $\theta$ is thermometry. The mirror's energy decays in the *ring-down time* $1/\gamma$, which we take as the unit of time.
#
# If the quality factor $\omega_\text{res}/\gamma$ is high, the mirror swings almost regularly:
#
# $$
# X(t) = X_\text{c}(t)\cos\omega_\text{res}t+X_\text{s}(t)\sin\omega_\text{res}t ,
# $$
#
# where the two amplitudes wander slowly. An amplitude decays at half the rate of the energy, so they are two independent OU signals of rate $\gamma/2$, and each has the same $C$ as the line.
#
# - **After many ring-down times**, the information in an OU signal is proportional to its rate times $T$. So two signals at half the rate carry the information of one at the full rate, and the paper's limits
#   [(3.3)](#eq-j-hom-long) and [(3.4)](#eq-j-count-long) hold with $\gamma T$ for $T$. This needs the part of the line that stands above the shot noise, about $\gamma\sqrt C$ wide, to be narrow too:
#   keep $\sqrt C$ below a third of the quality factor.
# - **In much less than one**, the amplitudes have no time to change, so we see just two Gaussian numbers. Even a Gaussian number that is known exactly adds only $\tfrac12$ to $\theta^2J$, so these two give at most 1: an error as large as $\theta$.
#   To do better, the light must be bright enough to show the small drift of the amplitudes, which takes $\sqrt C\,\gamma T\gtrsim1$.
#
# The figure fills in the times between. We fit its simulated records with the [debiased likelihood](#chapters/exact_estimation) of [Sykulski et al. (2019)](#cite-sykulski2016).


# %% tags=["hide-input"]
def simulate(e, readout, trials=trials):
    return ns.monte_carlo(e, readout, trials, seed, spectrum="expected")


def draw_errors(panel, readout, runs):
    resamples = ns.Bootstrap(runs.values(), 1000, seed=seed)
    errors = np.sqrt([run.mse for run in runs.values()])
    intervals = np.sqrt([resamples.interval(run, "mse") for run in runs.values()])
    style = book.colour(readout, points=True)
    style |= {"linestyle": "", "label": f"_simulated, {readout}"}
    book.points(panel, list(runs), errors, intervals, **style)


FINITE = {"homodyne": ns.fisher.homodyne, "counting": ns.fisher.counting_bound}
times = np.geomspace(min(0.1, durations[0]), max(1e4, durations[-1]), 31)
figure, panels = book.panels(1, len(snrs), height=3.4)
gaps = []  # of each curve from its long-time limit
for c, panel in zip(snrs, panels, strict=True):
    points = [watch(c, t) for t in times]
    x = np.array([e.duration for e in points])
    for readout, information in FINITE.items():
        j = np.array([information(e) for e in points])
        gaps.append(abs(j / x * x[0] / LONG[readout](points[0]) - 1))
        panel.loglog(x, j**-0.5, **book.colour(readout), label=readout)
        runs = {}
        for t in sorted({0.3, *durations}):
            e = watch(c, t)
            # A short record's error is set by rare events, which few trials would miss.
            if trials * min(information(e), 1) >= 30 and e.samples < 1e18:
                runs[e.duration] = simulate(e, readout)
        if runs:
            draw_errors(panel, readout, runs)
    title = f"{panel.get_title('left')} $C$ = {number(c, None)}"
    panel.set(title=title, xlabel=r"$\gamma T$", ylabel=r"error / $\theta$")
    panel.minorticks_off()
book.legend(figure)
late = times[times > times[np.max(gaps, axis=0) > 0.1].max(initial=0)]
settled = rf"from $\gamma T$ = {number(late[0], 1)} on" if late.size else "only later"
book.show(
    figure,
    "ring_down",
    rf"""Thermometry with a quality factor of {number(frequency, None)}. Lines are $1/\sqrt J$, with Stein's bound for counting. Every $J$ is within 10% of its long-time limit {settled}.
    Points are the errors of {trials:,} simulated experiments, with 95% intervals. Near $\theta$ or above, the estimate is [biased](#chapters/maximum_likelihood), and may lie on either side of its line.""",
    alt="The relative error of a mirror's variance against the number of ring-down times, for both readouts.",
)

# %% [markdown]
# ### Where the line falls
#
# The records above hold a whole number of the mirror's periods. That matters to a counter. Its modes are $2\pi/T$ apart, so until $\gamma T$ reaches $2\pi$ the line is narrower
# than the gap between them.
#
# Every Fourier mode repeats with the period $T$. So the spectrometer in effect [joins the record's end to its beginning](#chapters/how_long).
# After a whole number of periods the two ends nearly match, and the line falls on one mode. With half a period
# more, the line falls between two modes, and the ends have opposite signs. The joined record now has a jump, and it takes many Fourier modes to draw a jump. So the line's light *leaks* into all the modes nearby.

# %% tags=["hide-input"]
offsets = np.arange(41) / 40
points = [watch(snrs[-1], 2, offset) for offset in offsets]
figure, (left, right) = book.panels(1, 2, height=3.3)
limit = np.array([ns.fisher.quantum_limit(e) for e in points])
shares = {name: [f(e) for e in points] / limit for name, f in FINITE.items()}
for readout, share in shares.items():
    right.plot(offsets, share, **book.colour(readout), label=readout)
for name, k, face in (("line on a mode", 0, None), ("between two", 20, "white")):
    e = points[k]
    detuning = e.frequencies - frequency
    near = abs(detuning) < 6.2 * 2 * np.pi / e.duration
    photons = 2 * e.flux * ns.mode_spectrum(e, "expected")[near]
    style = book.colour("counting", points=True) | {"linestyle": "", "mfc": face}
    left.semilogy(detuning[near], photons, **style, label=name)
    right.plot(offsets[k], shares["counting"][k], **style, ms=6, clip_on=False)
omega = np.linspace(*left.get_xlim(), 401)
line = 2 * e.flux * mirror.spectrum(frequency + omega)
left.plot(omega, line, color="0.5", linewidth=0.9, label="_long time", zorder=0)
left.set(xlabel=r"$(\omega_m-\omega_\mathrm{res})\,/\,\gamma$", ylabel="mean count")
left.margins(x=0)
left.minorticks_off()
right.set(xlabel="periods beyond a whole number", ylabel="$J$ / quantum limit")
right.set(xlim=(0, 1), ylim=(0, 1.05))
book.legend(figure)
book.show(
    figure,
    "line_and_modes",
    rf"""Two ring-down times at $C$ = {number(snrs[-1], None)}. (a) The photons in the modes near the line. The grey curve is
    the long-time value, $2\mathcal NS_X$. (b) As the record grows by half a period, Stein's bound goes from {percent(shares["counting"][0])} of the quantum limit to {percent(shares["counting"][20])}.
    Homodyne detection has {percent(shares["homodyne"][20])}.""",
    alt="Left: a line between two modes leaks photons into all its neighbours. Right: the counting bound against the position of the line.",
)

# %% [markdown]
# Stein's is only a lower bound, but for a strong line simulated estimates suffer as well. The leak moves photons but loses none, so why does it cost information? A variance is measured well only from many *independent* samples. The
# modes on either side of a strong line, its *wings*, hold photons from the mirror's random kicks, and each of those modes is a
# fresh sample. The leaked light is different. In every mode it is set by the same random number, the size of the jump, so it makes all the modes brighter
# or dimmer together. A counter cannot tell that from a change in $\theta$. A homodyne detector records amplitudes with their signs, and so can find the
# jump and subtract it.
#
# So **in a short record of a strong line, count for a whole number of periods**, to within a tenth of one. For $C\le1$ the wings hold too few photons for this to matter.
# Beyond ten ring-down times the mirror has forgotten its phase, and the ends fail to match whenever we stop. And above about $C = 100$, even whole periods can leave Stein's bound below the homodyne information,
# as for [a strong OU signal](#chapters/exact_counting).
#
# ## The price of unknown parameters
#
# Suppose that the resonance or the damping must come from the same data. A change in one of them may then pass for a change in $\theta$.
# The information becomes the matrix [(Theory 2)](#eq-j-matrix), and the bound on the mean-square error of $\theta$ rises from $1/J_{\theta\theta}$ to $(J^{-1})_{\theta\theta}$. We call
# the ratio of the two the *price* of not knowing the other parameters. In a long record, it is the factor by which we must wait longer.


# %%
def price(information):
    """For an information matrix whose first parameter is the variance."""
    bound_if_known = 1 / information[0, 0]
    bound_if_unknown = np.linalg.inv(information)[0, 0]
    return bound_if_unknown / bound_if_known


# %% [markdown]
# After ten ring-down times, the resonance of a narrow line comes almost free. Moving the line raises the spectrum on one side and lowers it on the other, which looks nothing like a change
# of $\theta$. But the line must first stand out from the noise: a search over frequencies is [outside the model](#docs/limits/what-the-model-leaves-out). The damping can cost more.

# %% tags=["hide-input"]
strengths = np.geomspace(1e-2, 1e3, 31)
figure, (left, right) = book.panels(1, 2, height=3.4)
angle = np.linspace(0, 2 * np.pi, 121)
pair = ("variance", "damping")
for readout, f in LONG.items():
    prices = [price(f(watch(c, 1), pair)) for c in strengths]
    right.loglog(strengths, prices, **book.colour(readout), label=readout)
    covariance = np.linalg.inv(f(watch(snrs[0], 1e4), pair))
    ellipse = np.linalg.cholesky(covariance) @ [np.cos(angle), np.sin(angle)]
    left.plot(*ellipse, **book.colour(readout), label=readout)
left.set(xlabel=r"relative error in $\theta$", ylabel=r"relative error in $\gamma$")
right.axhline(1, color="0.6", linewidth=0.7)
right.set(xlabel="$C$", ylabel="price")
right.minorticks_off()
book.legend(figure)
book.show(
    figure,
    "ellipses",
    f"""Long records, with the damping unknown. (a) Errors of one standard deviation at $C$ = {number(snrs[0], None)}, after 10,000
    ring-down times. A tilt means that the two errors go together, and so that there is a price. (b) That price.""",
    alt="Left: error ellipses in the plane of variance and damping. Right: the price of unknown parameters against the signal-to-noise ratio.",
)

# %% [markdown]
# - **A weak line.** The total number of photons measures the area under the line, which is $\theta$ whatever the damping. So a perfect counter pays nothing.
#   A homodyne detector gets its information from the *square* of the spectrum, by [(3.3)](#eq-j-hom-long), and so mostly from the peak. The peak's
#   height goes as $\theta/\gamma$, so a larger $\theta$ with a larger $\gamma$ looks much the same. A counter whose dark counts far outnumber the line's photons pays this price too.
# - **A strong line.** Every mode that stands above the shot noise now gives the same information, however bright it is. Most such modes are in the wings, where the spectrum goes as
#   $\theta\gamma$. So a larger $\theta$ with a *smaller* $\gamma$ looks much the same. Only the bright modes near the peak tell the two apart. Both readouts measure those equally well, so counting loses its lead.
#
# ## A weak line on a background
#
# Independent signals add, and so do their spectra. Put a weak line on a known hump at the same frequency, five times as
# wide. The hump's photons now reach the counter too. Let
# $x = 2\mathcal NS_X$ be the mean count at some frequency, from line and hump together. By [(2.16, 2.38)](#eq-j-long-matrix), counting gets more information from that frequency than homodyne detection does, by the factor
#
# <a id="eq-lead-on-background"></a>
# $$
# \frac{x/(1+x)}{[2x/(1+2x)]^2} = 1+\frac1{4x(1+x)} .
# \tag{Signals 2}
# $$
#
# **Counting's lead is set by all the light at the line's frequency, not by the line's own.** A hump as high as the shot noise has $x = \tfrac12$, and brings the factor down to $\tfrac43$, however weak the line.
#
# <a id="fig-line-on-background"></a>The factor is always above 1, but only for a perfect counter. One that registers a fraction $\eta_\text{c}$ of the photons has $\eta_\text{c}x$ in place of $x$ in the numerator. It
# falls behind if $\eta_\text{c}<4x/(1+4x)$, which is $\tfrac23$ on that hump.
#
# In the library, two signals make a `Sum`. We name its parts, and can then refer to a parameter as `"line.variance"`.

# %%
line_snr = min(snrs[0], 0.03)


def row(hump_snr):
    signal = ns.Sum(line=peak(line_snr, damping=1), hump=peak(hump_snr, damping=5))
    e = ns.Experiment(signal, flux=1, duration=1e3, dt=period / 40)
    return [
        lead(e, "line.variance"),
        lead(e.replace(counter_efficiency=0.5), "line.variance"),
        price(ns.splot.counting(e, ("line.variance", "hump.variance"))),
    ]


# %% tags=["remove-input"]
say(
    f"For a line with $C$ = {number(line_snr, None)}, a counter has these leads and prices:"
)
book.table(
    [
        "Hump's $C$",
        "Lead",
        r"With $\eta_\text{c}=\frac12$",
        "Price of the hump's variance",
    ],
    [[number(height, None), *row(height)] for height in (1e-3, 0.1, 1, 10)],
)
alike = line_on_hump(line_snr, 1, width=1.5)
steep = price(ns.splot.counting(alike, ("line.variance", "hump.variance")))
say(
    f"""
    The price is modest because away from the line we see the hump alone, and that tells us how much of the peak belongs to it. If the hump with $C$ = 1 is
    only 1.5 times as wide as the line, the price is {number(steep, 2)}.
    """
)

# %% [markdown]
# ## A signal of your own
#
# For any other signal, write down its covariance or its spectrum as a Python function. The library finds the other of the two, and checks your
# normalisation. For a finite time it must then build the whole covariance matrix, so the record can have [at most 5,000 samples](#docs/limits).


# %%
def bell(lag, variance, width):
    return variance * np.exp(-((lag / width) ** 2) / 2)


mine = ns.CustomSignal(covariance=bell, variance=1, width=1)
e = ns.Experiment.from_snr(snrs[0], duration=20, dt=max(dt, 0.1), signal=mine)
finite_lead = ns.fisher.counting_bound(e) / ns.fisher.homodyne(e)

# %% tags=["remove-input"]
say(
    f"At $C$ = {number(snrs[0], None)} and $T$ = {number(e.duration, None)}, counting has at least {number(finite_lead)} times the homodyne information about this signal."
)

# %% [markdown]
# ## Exercises
#
# **1.** Test the picture of the mirror as two OU signals, at one ring-down time. For which readouts should it hold?
#
# <details>
# <summary>Solution</summary>
#
# The homodyne information and the quantum limit depend only on the eigenvalues of $\Gamma$. The mirror has the eigenvalues of one amplitude, each twice. So both should be twice those of an OU
# signal that is watched for $\gamma T/2$ decay times:
#
# ```python
# e = watch(100, duration=1)
# ou = ns.Experiment.from_snr(100, e.duration / 2, dt=1e-4)
# [f(e) / f(ou) for f in (ns.fisher.homodyne, ns.fisher.quantum_limit)]
# ```
#
# Counting also depends on where the line falls among the spectrometer's modes. The picture leaves that out.
#
# </details>
#
# **2.** Find the long-time price of an unknown decay rate $r$, for counting the OU signal
# $S_X = 2\theta r/(r^2+\omega^2)$. The mirror's damping has the same price.
#
# <details>
# <summary>Solution</summary>
#
# Work at $\theta = r = 1$, and write $g = 1/(1+\omega^2)$. The derivative of $\ln S_X$ is $1$ with respect to $\theta$, and $1-2g$ with respect to $r$.
# By [(2.16, 2.38)](#eq-j-long-matrix), each entry of $J$ is the integral of a product of two of these, with the weight
# $x/(1+x)\propto1/(\omega^2+\kappa^2)$, where now $\kappa^2 = 1+C/2$. So $J_{\theta r}/J_{\theta\theta}$ is the weighted mean of $1-2g$, and $J_{rr}/J_{\theta\theta}$ is that of $(1-2g)^2$.
# By partial fractions, $g$ has the weighted mean $1/(\kappa+1)$, and $g^2$ has $(\kappa+2)/[2(\kappa+1)^2]$. So
#
# $$
# \frac{J_{\theta r}}{J_{\theta\theta}} = \frac{\kappa-1}{\kappa+1}, \qquad
# \frac{J_{rr}}{J_{\theta\theta}} = \frac{\kappa^2+1}{(\kappa+1)^2},
# $$
#
# and the price $1/[1-J_{\theta r}^2/(J_{\theta\theta}J_{rr})]$ is $(\kappa+1/\kappa)/2$. That is 1 for a weak signal, and $\sqrt{C/8}$ for a strong one. At $C = 6$ it is 1.25:
#
# ```python
# price(ns.splot.counting(ns.Experiment.from_snr(6, 100), ("variance", "rate")))
# ```
#
# </details>

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-j-hom-long"></a>
# $$
# \begin{aligned}
# J^\text{hom}_\text{long} &= \frac{T}{4\pi\theta^2}
# \int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega\\
# &= \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# \end{aligned}
# \tag{3.3}
# $$
#
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}
# \int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{3.4}
# $$
#
# <a id="eq-j-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\mu\nu} &= \tfrac12\operatorname{tr}
# \big(\Sigma^{-1}\partial_\mu\Sigma\;\Sigma^{-1}\partial_\nu\Sigma\big),\\
# J^\text{Stein}_{\mu\nu} &= \sum_{m,n}
# \partial_\mu\mathbb E[L_m]\,(E^{-1})_{mn}\,\partial_\nu\mathbb E[L_n],\\
# J^\text{EC}_{\mu\nu} &= \sum_{j,k}
# \frac{(\partial_\mu\Gamma_Q)_{jk}\,(\partial_\nu\Gamma_Q)_{jk}}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \end{aligned}
# \tag{Theory 2}
# $$
#
# <a id="eq-j-long-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\text{long},\mu\nu} &= \frac T{4\pi}
# \int\frac{\partial_\mu x\,\partial_\nu x}{(x+1/2)^2}\,d\omega,\\
# J^\text{count}_{\text{long},\mu\nu} &= \frac T{4\pi}
# \int\frac{\partial_\mu x\,\partial_\nu x}{x(x+1)}\,d\omega ,
# \end{aligned}
# \tag{2.16, 2.38}
# $$
#
# ### References
#
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington
#   and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**,
#   042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.
# - <a id="cite-sykulski2016"></a>Sykulski, Olhede, Guillaumin, Lilly and Early
#   (2019). *The debiased Whittle likelihood*. Biometrika **106**, 251.
#   [arXiv:1605.06718](https://arxiv.org/abs/1605.06718).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/exact_estimation",
    "chapters/maximum_likelihood",
    "chapters/how_long",
    "chapters/exact_counting",
    "docs/limits/what-the-model-leaves-out",
    "docs/limits",
)
