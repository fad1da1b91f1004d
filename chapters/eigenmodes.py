# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 947d98d6aecc
#       format: 1
#       notes: a07177e568cd
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Reaching the quantum limit
#
# The paper's quantum limit is an upper bound, and in a finite time the spectrometer
# [falls short of it](#chapters/exact_counting). Is the bound too high, or is there a better measurement? This goes beyond the paper. Related results
# are in [Gardner et al. (2025)](#cite-gardner2024), and we claim no novelty.

# %% tags=["parameters", "remove-cell"]
snrs = [1, 10, 100]  # signal-to-noise ratios C
durations = [1, 3, 10]  # observation times T; the waveforms are for the shortest
dt = 0.01  # time between samples
trials = 2000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "eigenmodes", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% tags=["hide-input"]
grid = [ns.Experiment.from_snr(c, t, dt) for c in snrs for t in durations]
summed = np.array([ns.fisher.eigenmode(e) for e in grid])
limit = np.array([ns.fisher.quantum_limit(e) for e in grid])
stein = np.array([ns.fisher.counting_bound(e) for e in grid])
gain = limit / stein

# %% tags=["remove-input"]
say(
    f"""
    **Counting photons in the signal's own modes reaches the limit for the variance, at every $T$.** At the {len(grid)} points
    tried, its information and the limit {book.agreement(summed / limit, 1, 1e-9)}. There the limit is at most {number(gain.max())} times the
    spectrometer's information.
    """
)

# %% tags=["hide-input"]
figure, (left, right) = book.panels(1, 2, height=3.4)
strongest = slice(-len(durations), None)
times = np.unique(np.round(np.geomspace(durations[0], durations[-1], 25) / dt)) * dt
finer = [ns.Experiment.from_snr(snrs[-1], t, dt) for t in times]
for readout, information, label in (
    ("homodyne", ns.fisher.homodyne, "homodyne"),
    ("counting", ns.fisher.counting_bound, "Fourier modes"),
):
    share = [information(e) / ns.fisher.quantum_limit(e) for e in finer]
    left.plot(times, share, **book.colour(readout), label=label)
style = book.colour("quantum", points=True)
left.plot(durations, (summed / limit)[strongest], **style, label="eigenmodes")
left.set(xscale="log", xlabel="$T$", ylabel="information / quantum limit")

e = ns.Experiment.from_snr(snrs[0], durations[0], max(dt, durations[0] / 400))
values, modes = ns.eigenmodes(e)
shown = min(4, e.samples)
centred = e.times - e.times.mean()
for j in range(shown):
    wave = (np.sin if j % 2 else np.cos)(e.frequencies[(j + 1) // 2] * centred)
    for shape, style, name in (
        (modes[:, j], book.colour("quantum") | {"linestyle": "-"}, "eigenmode"),
        (wave * np.sign(wave[0]), book.colour("counting"), "Fourier mode"),
    ):
        scaled = shape / np.sqrt(np.mean(shape**2))
        right.plot(e.times, scaled - 3.5 * j, **style, label=f"_{name} {j}")
right.set_yticks(-3.5 * np.arange(shown), [str(j) for j in range(shown)])
right.set(xlabel="time $t$", ylabel="mode (offset)")
book.legend(figure)
book.show(
    figure,
    "eigenmodes",
    f"""(a) Three measurements at $C$ = {number(snrs[-1], None)}. The curve for Fourier modes is Stein's lower bound. (b) The first
    modes of each kind, for $T$ = {number(e.duration, None)}. A Fourier mode must end where it began. An eigenmode need not.""",
    alt="Eigenmode counting lies on the quantum limit. Beside it, periodic Fourier waveforms and eigenmodes, whose two ends are free.",
)

# %% [markdown]
# ## Count in the signal's own modes
#
# A spectrometer sorts the light into sines and cosines, but lossless optics can in principle sort it
# into any orthonormal set of waveforms. Choose the eigenvectors of the signal's covariance $\Gamma = \theta F$, which we call its *eigenmodes*. They
# are those of $F$, with the eigenvalues $\lambda_j$. They do not depend on $\theta$, so we can build the sorter before we know $\theta$.
#
# Why does this reach the limit? The covariance is diagonal in these modes, so the signal's amplitudes in them are independent real Gaussians, at any $T$.
# The counts are then independent too. That is just what the paper assumes of Fourier modes at long times, so its result applies, now exactly. Each count follows [(2.32–2.35)](#eq-bose-einstein) for a real mode, with $k = \tfrac12$ and
# $x_j = 2\mathcal N\delta t\,\theta\lambda_j$. Each adds $kx_j/(1+x_j)$ to $\theta^2J$, and so
#
# <a id="eq-eigenmode-information"></a>
# $$
# \begin{aligned}
# J^\text{eigen} &= \frac1{2\theta^2}\sum_j\frac{x_j}{1+x_j}\\
# &= \frac1{2\theta^2}\operatorname{tr}\big[I-(I+2\mathcal N\delta t\,\theta F)^{-1}\big].
# \end{aligned}
# \tag{Eigenmodes 1}
# $$
#
# This is the quantum limit [(2.59)](#eq-j-ec).
#
# ## Is the sorter worth building?
#
# The sorter needs the signal's shape in advance, and [an ideal counter](#docs/limits/what-the-model-leaves-out). It helps only to measure: the chance of no photon,
# on which [detection](#chapters/detection) rests, is the same in any modes. And its own loss can use up the gain.

# %% tags=["hide-input"]
best = grid[gain.argmax()]
passed = np.linspace(0.01, 1, 100)
lossy = [ns.fisher.quantum_limit(best.replace(efficiency=eta)) for eta in passed]
too_little = passed[np.array(lossy) < stein[gain.argmax()]]
say(
    f"""
    The gain is largest at $C$ = {number(best.snr, None)} and $T$ = {number(best.duration, None)}. Even there, a sorter that passes
    {percent(too_little.max())} of the light, or less, loses to a lossless spectrometer.
    """
    if too_little.size
    else ""
)
sorter = ns.sweep(grid, "eigenmode", trials, seed)
spectrometer = ns.sweep(grid, "counting", trials, seed, spectrum="expected")
rows = []
for i, e in enumerate(grid):
    row = [number(e.snr, None), number(e.duration, None), gain[i]]
    for run in (sorter[i], spectrometer[i]):
        squares = limit[i] * (run.estimates - 1) ** 2
        scatter = np.std(
            squares - squares[0]
        )  # exactly zero if no trial saw a photon
        row.append(book.measured(squares.mean(), scatter / np.sqrt(trials)))
    rows.append(row)
book.table(["$C$", "$T$", "Gain, at most", "Eigenmode MSE", "Fourier MSE"], rows)

# %% [markdown]
# The last two columns are the mean-square errors (MSE) of maximum likelihood, in units of the quantum Cramér–Rao bound $1/J^\text{EC}$.
# They need not be 1, even in the eigenmodes, because maximum likelihood reaches the bound only when it has many photons to work with.
# The Fourier column uses the [debiased likelihood](#chapters/exact_estimation/which-spectrum).
#
# ## The bound is the quantum Fisher information
#
# The *quantum Fisher information* is the most that any measurement can extract about one parameter. It is at least $J^\text{eigen}$, which one measurement achieves, and at most the paper's upper bound
# $J^\text{EC}$. For the variance those two are equal, so it equals both. In fact it equals
# $J^\text{EC}$ for *any* parameter of the covariance, as we now show by computing it directly.
#
# Weak modulation displaces a coherent state by a Gaussian random amount. The result is a *Gaussian state*, one that is fully described by the covariance $\sigma$ of its quadratures. List the amplitude quadratures of the $M$ time steps first, and the phase quadratures
# second. In units where the vacuum's variance is $\tfrac12$,
#
# $$
# \sigma = \frac12\begin{pmatrix}I&0\\0&I+\Gamma_Q\end{pmatrix}, \qquad \Gamma_Q = 4\mathcal N\delta t\,\Gamma .
# $$
#
# We quote a standard result for Gaussian states. The best observable to measure (the quantum score, or symmetric logarithmic derivative) is a quadratic form in the
# quadratures. Its matrix $K$, and the information $J$, follow from
#
# <a id="eq-gaussian-qfi"></a>
# $$
# \begin{aligned}
# \dot\sigma &= 2\sigma K\sigma+\tfrac12\Omega K\Omega,
# \qquad \Omega = \begin{pmatrix}0&I\\-I&0\end{pmatrix},\\
# J &= \operatorname{tr}K\dot\sigma .
# \end{aligned}
# \tag{Eigenmodes 2}
# $$
#
# Here $\Omega$ holds the commutators of the quadratures. Let $K$ have the diagonal blocks $K_\text{amp}$ and $K_\text{phase}$. The signal leaves the amplitudes alone, so the upper block of the equation is
# $0 = K_\text{amp}-K_\text{phase}$, and the two are equal. The lower block is then $\dot\Gamma_Q = (I+\Gamma_Q)K_\text{phase}(I+\Gamma_Q)-K_\text{phase}$. In the eigenbasis of $\Gamma_Q$,
# with eigenvalues $\phi_j$, we can solve that entry by entry:
# $K_{jk} = (\dot\Gamma_Q)_{jk}/[(1+\phi_j)(1+\phi_k)-1]$. Then $J = \tfrac12\sum_{jk}K_{jk}(\dot\Gamma_Q)_{jk}$, which is
# [(Theory 1)](#eq-quantum-bound).
#
# ## Exercises
#
# **1.** Why does eigenmode counting not reach the quantum limit for the decay rate?
#
# <details>
# <summary>Solution</summary>
#
# Changing the rate turns the eigenvectors as well as changing the eigenvalues, so $\dot\Gamma_Q$ has off-diagonal
# entries. Counting in fixed eigenmodes collects only the terms $j = k$ of [(Theory 1)](#eq-quantum-bound). The best
# measurement counts in the eigenmodes of $K_\text{phase}$. Those depend on the rate, so we would need a rough value of it first.
#
# </details>
#
# **2.** Show that the eigenmodes of the continuous OU signal are sinusoids, and find their eigenvalues.
#
# <details>
# <summary>Solution</summary>
#
# Apply $1-\partial_t^2$ to $\int_{-T/2}^{T/2}e^{-|t-t'|}\Psi(t')\,dt' = \lambda\,\delta t\,\Psi(t)$. The left side becomes $2\Psi$, so
# $\Psi$ is a sinusoid with $\lambda\,\delta t = 2/(1+\omega^2)$: the spectrum itself. The integral also requires
# $\Psi' = \mp\Psi$ at $t = \pm T/2$, which selects the frequencies $\omega T = j\pi+2\arctan(1/\omega)$, for $j = 0, 1, \dots$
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
# <a id="eq-bose-einstein"></a>
# $$
# \begin{gathered}
# P(n) = \binom{n+k_m-1}{n}\frac{x_m^n}{(1+x_m)^{n+k_m}},\\
# x_m = 2\mathcal NS_X(\omega_m).
# \end{gathered}
# \tag{2.32–2.35}
# $$
#
# <a id="eq-quantum-bound"></a>
# $$
# J^\text{EC} = \sum_{j,k}\frac{(\dot\Gamma_Q)_{jk}^2}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \tag{Theory 1}
# $$
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}
# \operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{2.59}
# $$
#
# ### References
#
# - <a id="cite-gardner2024"></a>Gardner et al. (2025). *Stochastic waveform
#   estimation at the fundamental quantum limit*. PRX Quantum **6**.
#   [doi:10.1103/h91r-4ws9](<https://doi.org/10.1103/h91r-4ws9>).
#   [arXiv:2404.13867](https://arxiv.org/abs/2404.13867).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/exact_counting",
    "docs/limits/what-the-model-leaves-out",
    "chapters/detection",
    "chapters/exact_estimation/which-spectrum",
)
