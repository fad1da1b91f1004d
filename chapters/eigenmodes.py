# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 471335c9650c
#       format: 1
#       notes: d264ee05adb7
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
# [falls short of it](#chapters/exact_counting). Is the bound too high, or is there a better measurement? There
# is a better one, and it reaches the bound at every $T$. This goes beyond the paper. Related results
# are in [Gardner et al. (2025)](#cite-gardner2024), and we claim no novelty.

# %% tags=["parameters"]
snrs = [1, 10, 100]  # signal-to-noise ratios C
durations = [1, 5, 20]  # observation times T; the picture uses the shortest
dt = 0.01  # time between samples
trials = 3000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from scipy import linalg

import noisespec as ns
from noisespec import book
from noisespec.book import number, say

snrs, durations, dt, trials, seed = book.check(
    "eigenmodes", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% [markdown]
# ## Count in the signal's own modes
#
# A spectrometer sorts the light into sines and cosines, but lossless optics can in principle sort it
# into any orthonormal set of waveforms. Choose the eigenvectors of the signal's covariance $\Gamma = \theta F$, which we call its *eigenmodes*. They
# are those of $F$, with the eigenvalues $\lambda_j$. They do not depend on $\theta$, so we can build the sorter before we know $\theta$.

# %% tags=["hide-input"]
e = ns.Experiment.from_snr(snrs[0], durations[0], max(dt, durations[0] / 400))
values, modes = ns.eigenmodes(e)
shown = min(4, e.samples)
figure, (left, right) = book.panels(1, 2, height=3.6, sharey=True)
centred = e.times - e.times.mean()
for j in range(shown):
    wave = (np.sin if j % 2 else np.cos)(e.frequencies[(j + 1) // 2] * centred)
    for panel, shape in ((left, wave * np.sign(wave[0])), (right, modes[:, j])):
        panel.axhline(-3.5 * j, color="0.85", linewidth=0.7)
        scaled = shape / np.sqrt(np.mean(shape**2))
        panel.plot(
            e.times,
            scaled - 3.5 * j,
            color=book.colour(j)["color"],
            label=f"_mode {j}",
        )
left.set_yticks(-3.5 * np.arange(shown), [str(j) for j in range(shown)])
left.set(title="(a) Fourier modes", xlabel="time $t$", ylabel="mode (offset)")
right.set(title="(b) Eigenmodes", xlabel="time $t$")
book.show(
    figure,
    "eigenmodes",
    f"""The first Fourier modes and the strongest eigenmodes of the OU signal, for $T$ = {number(e.duration, None)}.
    A Fourier mode must end where it began. An eigenmode need not.""",
    alt="Periodic Fourier waveforms beside eigenmodes, which are sinusoids whose two ends are free.",
)

# %% [markdown]
# Why does this reach the limit? The covariance is diagonal in these modes, so the signal's amplitudes in them are independent real Gaussians, at any $T$.
# The counts are then independent too. That is just what the paper assumes of Fourier modes at long times, so its result applies, now exactly. Each count follows [(Theory 5)](#eq-bose-einstein) for a real mode, with $k = \tfrac12$ and
# $x_j = 2\mathcal N\delta t\,\theta\lambda_j$. Each adds $kx_j/(1+x_j)$ to $\theta^2J$, and so
#
# <a id="eq-eigenmode-information"></a>
# $$
# \begin{aligned}
# J^\text{eigen} &= \frac1{2\theta^2}\sum_j\frac{x_j}{1+x_j}\\
# &= \frac1{2\theta^2}\operatorname{tr}\big[I-(I+2\mathcal N\delta t\,\theta F)^{-1}\big].
# \end{aligned}
# \tag{1}
# $$
#
# This is the quantum limit [(Theory 14)](#eq-j-ec). We check it twice: by summing over eigenvalues, and by measuring the variance of the score on
# simulated counts.

# %%
grid = [ns.Experiment.from_snr(c, t, dt) for c in snrs for t in durations]
summed = np.array([ns.fisher.eigenmode(e) for e in grid])
limit = np.array([ns.fisher.quantum_limit(e) for e in grid])


def squared_scores(e):
    """The score is the slope of the log-likelihood, here by a finite difference."""
    records = min(trials, 4_000_000 // e.samples)  # as many as fit in memory
    counts = ns.simulate(e, "eigenmode", records, seed)

    def log_likelihood(variance):
        guess = e.replace(signal=ns.OrnsteinUhlenbeck(variance))
        return ns.log_likelihood(guess, "eigenmode", counts)

    scores = (log_likelihood(1.001) - log_likelihood(0.999)) / 0.002
    return scores**2


estimators = {r: ns.sweep(grid, r, trials, seed) for r in ("counting", "eigenmode")}

# %% tags=["hide-input"]
say(
    f"At all {len(grid)} points, the sum and the quantum limit {book.agreement(summed / limit, 1, 1e-9)}."
)


def with_error(samples):
    return book.measured(samples.mean(), samples.std() / np.sqrt(samples.size))


rows = []
for i, e in enumerate(grid):
    errors = [
        with_error(limit[i] * (estimators[r][i].estimates - 1) ** 2)
        for r in ("eigenmode", "counting")
    ]
    rows.append(
        [
            number(e.snr, None),
            number(e.duration, None),
            with_error(squared_scores(e) / limit[i]),
            *errors,
        ]
    )
over = r"$J^\text{EC}$"
book.table(
    [
        "$C$",
        "$T$",
        f"Score variance / {over}",
        f"Eigenmode MSE × {over}",
        f"Fourier MSE × {over}",
    ],
    rows,
)

# %% [markdown]
# The third column is the simulated information over the quantum limit, and should be 1. The last two are the mean-square errors (MSE) of maximum likelihood, in units of the quantum Cramér–Rao bound $1/J^\text{EC}$.
# They need not be 1, even in the eigenmodes, because maximum likelihood reaches the bound only when it has many photons to work with.
# The Fourier column uses the long-time likelihood, [as we read the paper's](#chapters/errata). It also pays for the spectrometer's lower information, and for ignoring the record's ends.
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
# \dot\sigma &= 2\sigma K\sigma+\tfrac12\Omega K\Omega, \qquad \Omega = \begin{pmatrix}0&I\\-I&0\end{pmatrix},\\
# J &= \operatorname{tr}K\dot\sigma .
# \end{aligned}
# \tag{2}
# $$
#
# Here $\Omega$ holds the commutators of the quadratures. Let $K$ have the diagonal blocks $K_\text{amp}$ and $K_\text{phase}$. The signal leaves the amplitudes alone, so the upper block of the equation is
# $0 = K_\text{amp}-K_\text{phase}$, and the two are equal. The lower block is then $\dot\Gamma_Q = (I+\Gamma_Q)K_\text{phase}(I+\Gamma_Q)-K_\text{phase}$. In the eigenbasis of $\Gamma_Q$,
# with eigenvalues $\phi_j$, we can solve that entry by entry:
# $K_{jk} = (\dot\Gamma_Q)_{jk}/[(1+\phi_j)(1+\phi_k)-1]$. Then $J = \tfrac12\sum_{jk}K_{jk}(\dot\Gamma_Q)_{jk}$, which is
# [(Theory 13)](#eq-quantum-bound). Let us solve [(2)](#eq-gaussian-qfi) by brute force, for the variance and the decay rate
# together.

# %% tags=["hide-input"]
e = ns.Experiment.from_snr(snrs[-1], duration=3, dt=0.25)
lags = linalg.toeplitz(e.times)
g = 4 * e.flux * e.dt * np.exp(-lags)
one = np.eye(e.samples)

sigma = linalg.block_diag(one, one + g) / 2
slopes = np.array(
    [linalg.block_diag(0 * one, slope).ravel() / 2 for slope in (g, -lags * g)]
)
omega = np.kron([[0, 1], [-1, 0]], one)
gaussian = slopes @ np.linalg.solve(
    2 * np.kron(sigma, sigma) - np.kron(omega, omega) / 2, slopes.T
)

convexity = ns.fisher.quantum_limit(e, wrt=("variance", "rate"))

# %% tags=["remove-input"]
say(rf"The two $2\times2$ matrices {book.agreement(gaussian, convexity, 1e-8)}.")

# %% [markdown]
# ## Exercises
#
# **1.** Why does eigenmode counting not reach the quantum limit for the decay rate?
#
# <details>
# <summary>Solution</summary>
#
# Changing the rate turns the eigenvectors as well as changing the eigenvalues, so $\dot\Gamma_Q$ has off-diagonal
# entries. Counting in fixed eigenmodes collects only the terms $j = k$ of [(Theory 13)](#eq-quantum-bound). The best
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
# install the `noisespec` library, with `pip install .` in a clone of its repository. Then edit the
# first code cell, and run all cells.
#
# ### Equations from other chapters
#
# <a id="eq-bose-einstein"></a>
# $$
# \begin{aligned}
# P(n) &= \binom{n+k_m-1}{n}\frac{x_m^n}{(1+x_m)^{n+k_m}},\\
# x_m &= 2\mathcal NS_X(\omega_m),
# \end{aligned}
# \tag{Theory 5}
# $$
#
# <a id="eq-quantum-bound"></a>
# $$
# J^\text{EC} = \sum_{j,k}\frac{(\dot\Gamma_Q)_{jk}^2}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \tag{Theory 13}
# $$
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}\operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{Theory 14}
# $$
#
# ### References
#
# - <a id="cite-gardner2024"></a>Gardner et al. (2025). *Stochastic waveform estimation at the fundamental quantum limit*. PRX Quantum **6**. [doi:10.1103/h91r-4ws9](<https://doi.org/10.1103/h91r-4ws9>). [arXiv:2404.13867](https://arxiv.org/abs/2404.13867).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/exact_counting",
    "chapters/errata",
)
