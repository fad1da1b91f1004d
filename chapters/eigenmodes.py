# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 793ab1d55b5f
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
# The paper's quantum limit is an upper bound on the information of any measurement. In a record of
# finite length, counting photons behind a spectrometer
# [falls short of that bound](#chapters/exact_counting). Is the bound too high, or is there a better
# measurement?
#
# A spectrometer sorts the light into sines and cosines, the Fourier modes. We try sorting it into
# the signal's *eigenmodes* instead, which are the waveforms in which the signal's amplitudes are
# independent. This goes beyond the paper. Related results are in
# [Gardner et al. (2025)](#cite-gardner2024), and we claim no novelty.

# %% tags=["parameters"]
snrs = [1, 10, 100]  # signal-to-noise ratios C
durations = [1, 3, 10]  # observation times T; the waveforms are for the shortest
dt = 0.01  # time between samples
trials = 2000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "eigenmodes", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% tags=["hide-input"]
# The information of counting in each kind of mode, and the quantum limit.
rows = []
for snr in snrs:
    for duration in durations:
        e = ns.Experiment.from_snr(snr, duration, dt)
        row = {"snr": snr, "duration": duration}
        row["eigenmode"] = ns.fisher.eigenmode(e)  # (Eigenmodes 1)
        row["quantum_limit"] = ns.fisher.quantum_limit(e)  # Eq. (2.59)
        row["counting_bound"] = ns.fisher.counting_bound(e)  # Eq. (2.19)
        rows.append(row)

table = book.publish("eigenmodes", rows, dt=dt)

# %% tags=["hide-input"]
# The paper's two readouts for the strongest signal, at enough times to draw curves.
times = np.geomspace(durations[0], durations[-1], 25)
sample_counts = np.unique(np.round(times / dt))

rows = []
for samples in sample_counts:
    e = ns.Experiment.from_snr(snrs[-1], samples * dt, dt)
    row = {"snr": snrs[-1], "duration": e.duration}
    row["homodyne"] = ns.fisher.homodyne(e)  # Eq. (2.4)
    row["counting_bound"] = ns.fisher.counting_bound(e)
    row["quantum_limit"] = ns.fisher.quantum_limit(e)
    rows.append(row)

curves = book.publish("eigenmodes_curves", rows, dt=dt)

# %% tags=["hide-input"]
# The first modes of each kind in the shortest record. They do not depend on C.
MOST_SAMPLES = 400  # enough to draw a smooth curve
step = max(dt, durations[0] / MOST_SAMPLES)
e = ns.Experiment.from_snr(snrs[0], durations[0], step)
eigenvalues, eigenvectors = ns.eigenmodes(e)  # the brightest mode comes first
from_middle = e.times - e.times.mean()

rows = []
for mode in range(min(4, e.samples)):
    # The Fourier modes are a constant, and then a sine and a cosine at each frequency.
    omega = e.frequencies[(mode + 1) // 2]
    if mode % 2:
        fourier = np.sin(omega * from_middle)
    else:
        fourier = np.cos(omega * from_middle)

    # Both kinds start above zero, and get a mean square of 1.
    fourier *= np.sign(fourier[0]) / np.sqrt(np.mean(fourier**2))
    eigenmode = eigenvectors[:, mode] * np.sqrt(e.samples)
    for j, time in enumerate(e.times):
        row = {"mode": mode, "time": time}
        row |= {"eigenmode": eigenmode[j], "fourier_mode": fourier[j]}
        rows.append(row)

waveforms = book.publish("eigenmodes_waveforms", rows, duration=e.duration, dt=step)

# %% tags=["remove-input"]
# Say the answer.
gain = table.quantum_limit / table.counting_bound
agreement = book.agreement(table.eigenmode / table.quantum_limit, 1, 1e-9)
say(
    f"""
    **An ideal counter that counts in the eigenmodes reaches the quantum limit for measuring the
    variance, in a record of any length.** We prove this below. As a check, its information and the
    limit {agreement} at the signal-to-noise ratio $C$ = {book.span(snrs, None)} and the observation
    time $T$ = {book.span(durations, None)}. At those points the eigenmodes give at most
    {number(gain.max())} times the information of the Fourier modes.
    """
)

# %% tags=["hide-input", "drawing"]
# Draw the informations, and the waveforms.
figure, (information_panel, waveform_panel) = book.panels(1, 2, height=3.4)
blue = book.colour("homodyne", points=len(curves) == 1)
orange = book.colour("counting", points=len(curves) == 1)
share = curves.homodyne / curves.quantum_limit
information_panel.plot(curves.duration, share, **blue, label="homodyne")
share = curves.counting_bound / curves.quantum_limit
information_panel.plot(curves.duration, share, **orange, label="Fourier modes")
strongest = table[table.snr == snrs[-1]]
share = strongest.eigenmode / strongest.quantum_limit
black = book.colour("quantum", points=True)
information_panel.plot(strongest.duration, share, **black, label="eigenmodes")
information_panel.set(
    xscale="log", xlabel="$T$", ylabel="information / quantum limit"
)

SPACING = 3.5  # between one waveform and the next
modes = np.unique(waveforms.mode)
for mode in modes:
    own = waveforms[waveforms.mode == mode]
    black = book.colour("quantum", points=len(own) == 1) | {"linestyle": "-"}
    orange = book.colour("counting", points=len(own) == 1)
    lowered = own.eigenmode - SPACING * mode
    waveform_panel.plot(own.time, lowered, **black, label=f"_eigenmode {mode}")
    lowered = own.fourier_mode - SPACING * mode
    waveform_panel.plot(own.time, lowered, **orange, label=f"_Fourier mode {mode}")
waveform_panel.set_yticks(-SPACING * modes, [str(mode) for mode in modes])
waveform_panel.set(xlabel="time $t$", ylabel="mode (offset)")

caption = f"""(a) The information of three measurements at $C$ = {number(snrs[-1], None)}, divided
by the quantum limit. For counting in the Fourier modes we show Stein's lower bound. (b) The first
eigenmodes (black) and Fourier modes (orange) of a record with $T$ = {number(durations[0], None)},
drawn one below another. A Fourier mode repeats with the period $T$, so it must end where it began.
An eigenmode need not."""
alt = """Counting in the eigenmodes lies on the quantum limit. Beside it are periodic Fourier
waveforms, and eigenmodes, whose two ends are free."""
book.legend(figure)
book.show(figure, "eigenmodes", caption, alt)

# %% [markdown]
# ## Count in the signal's own modes
#
# Lossless optics can in principle sort light into any orthonormal set of waveforms. We call such a
# device a *sorter*, and put a photon counter at each of its outputs. For the waveforms, choose the
# eigenvectors of the signal's covariance matrix $\Gamma = \theta F$. These are the eigenmodes. The
# unknown variance $\theta$ only scales the known matrix $F$, so they are also the eigenvectors of
# $F$, and we can build the sorter before we know $\theta$.
#
# Why does this reach the limit? The covariance is diagonal in the eigenmodes. So the signal's
# amplitudes in them are independent real Gaussian numbers, at any $T$, and the counts are
# independent too. The paper assumes just that of the Fourier modes in a long record. So its
# long-time law for a count, [(2.32–2.35)](#eq-bose-einstein), holds exactly for the eigenmodes.
#
# In that law, put $k = \tfrac12$, since an eigenmode has one real amplitude. Put
# $x_j = 2\mathcal N\delta t\,\theta\lambda_j$, where $\lambda_j$ is the mode's eigenvalue of $F$.
# The count in mode $j$ then adds $kx_j/(1+x_j)$ to $\theta^2J$, where $J$ is the information about
# $\theta$. The informations of independent counts add, and a sum over eigenvalues is a trace:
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
# The second line is the quantum limit [(2.59)](#eq-j-ec). The function `ns.fisher.eigenmode`
# computes the first line.
#
# ## Is the sorter worth building?
#
# To build it, we must know the shape of the signal's spectrum in advance. To reach the limit, we
# also need [an ideal counter](#docs/limits/what-the-model-leaves-out). And the sorter helps only to
# *measure* the variance. An ideal counter [detects](#chapters/detection) a signal as soon as it
# sees a photon, and the chance of that is the same in any modes.
#
# The sorter's *gain* is its information divided by the spectrometer's. We know a lower bound on the
# spectrometer's information, Stein's, and so an upper bound on the gain. A real sorter also loses
# some light, and that loss can cancel the gain. We try this at the point where the gain may be
# largest.

# %%
best = table[np.argmax(table.quantum_limit / table.counting_bound)]

rows = []
for per_cent in range(1, 100):
    e = ns.Experiment.from_snr(best.snr, best.duration, dt, efficiency=per_cent / 100)
    row = {"snr": best.snr, "duration": best.duration, "efficiency": e.efficiency}
    # The sorter reaches the quantum limit of the light that it passes.
    row["eigenmode"] = ns.fisher.quantum_limit(e)
    rows.append(row)

lossy = book.publish("eigenmodes_loss", rows, dt=dt)

# %% tags=["remove-input"]
# Say how much loss cancels the gain.
text = f"""Among our points, the bound on the gain is largest at $C$ = {number(best.snr, None)} and
$T$ = {number(best.duration, None)}, where it is {number(gain.max())}."""
if gain.max() < 1.001:
    text = "At every one of our points the gain is less than 0.1%."

beaten = lossy[lossy.eigenmode < best.counting_bound]
if len(beaten):
    text += f""" **There a sorter that passes {percent(beaten.efficiency.max())} of the light, or
    less, has less information than a lossless spectrometer.**"""
else:
    text += """ There even a sorter that passes 1% of the light has more information than Stein's
    bound. The spectrometer's true information may lie far above that bound, so this comparison
    cannot say which is better."""
say(text)

# %% [markdown]
# Does more information give a better estimate? We simulate the counts in both kinds of mode, with
# no loss, and estimate $\theta$ by maximum likelihood. For the Fourier modes we use the
# [debiased likelihood](#chapters/exact_estimation/which-spectrum), which gives each mode its true
# mean count.

# %%
options = {"eigenmode": {}, "counting": {"spectrum": "expected"}}

rows = []
for point in table:
    e = ns.Experiment.from_snr(point.snr, point.duration, dt)
    for readout in options:
        run = ns.monte_carlo(e, readout, trials, seed, **options[readout])
        squared_errors = (run.estimates - e.signal.variance) ** 2
        row = {"snr": point.snr, "duration": point.duration, "readout": readout}
        row["mse"] = squared_errors.mean()  # Eq. (3.5)
        row["mse_error"] = squared_errors.std() / np.sqrt(trials)
        row["too_few_photons"] = book.too_few_photons(e, trials)
        rows.append(row)

errors = book.publish("eigenmodes_errors", rows, dt=dt, trials=trials, seed=seed)

# %% tags=["remove-input"]
# Show each MSE, divided by the quantum Cramér–Rao bound.
rows = []
for point, most_gain in zip(table, gain, strict=True):
    cells = [number(point.snr, None), number(point.duration, None), most_gain]
    for row in errors[
        (errors.snr == point.snr) & (errors.duration == point.duration)
    ]:
        if row.too_few_photons:
            cells.append("too few photons")
        else:
            floor = 1 / point.quantum_limit
            cells.append(book.measured(row.mse / floor, row.mse_error / floor))
    rows.append(cells)
book.table(["$C$", "$T$", "Gain, at most", "Eigenmode MSE", "Fourier MSE"], rows)

if errors.too_few_photons.any():
    say(
        """
        Where the table says "too few photons", hardly any trial caught a photon. Such a point needs
        more `trials`.
        """
    )

# %% [markdown]
# The last two columns are the mean-square errors (MSE), with their standard errors. Each is divided
# by the quantum Cramér–Rao bound $1/J^\text{EC}$, the inverse of the quantum limit, which is a
# floor on the MSE of any unbiased estimate. Even in the eigenmodes this ratio need not be 1,
# because maximum likelihood is sure to reach the floor only when many modes hold photons.
#
# ## The bound is the quantum Fisher information
#
# The *quantum Fisher information* is the most information that any measurement can give about one
# parameter. It is at least $J^\text{eigen}$, because one measurement achieves that. It is at most
# the paper's upper bound $J^\text{EC}$. For the variance those two are equal, so the quantum Fisher
# information equals both. In fact it equals $J^\text{EC}$ for *any* parameter of the covariance, as
# we show here by computing it directly.
#
# A weak phase modulation displaces the laser's coherent state by a Gaussian random amount. The
# result is a *Gaussian state*, which is fully described by the covariance matrix $\sigma$ of its
# quadratures. List the amplitude quadratures of the $M$ time steps first, and their phase
# quadratures second. The signal adds noise only to the phase quadratures. In units where the
# vacuum's variance is $\tfrac12$,
#
# $$
# \sigma = \frac12\begin{pmatrix}I&0\\0&I+\Gamma_Q\end{pmatrix},
# \qquad \Gamma_Q = 4\mathcal N\delta t\,\Gamma .
# $$
#
# We quote a standard result for Gaussian states. The best observable to measure, which is called
# the symmetric logarithmic derivative, is a quadratic form in the quadratures. Let $K$ be the
# matrix of that form, and let a dot mean the derivative with respect to the parameter. Then $K$ and
# the quantum Fisher information $J$ follow from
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
# The matrix $\Omega$ holds the commutators of the quadratures. We solve the first equation with a
# block-diagonal $K$, whose two blocks are $K_\text{amp}$ and $K_\text{phase}$.
#
# - **The amplitude block.** The signal leaves the amplitude quadratures alone, so this block of
#   $\dot\sigma$ is zero. The equation reads $0 = K_\text{amp}-K_\text{phase}$, so the two blocks of
#   $K$ are equal.
# - **The phase block.** It then reads
#   $\dot\Gamma_Q = (I+\Gamma_Q)K_\text{phase}(I+\Gamma_Q)-K_\text{phase}$. Work in the eigenmodes,
#   where $\Gamma_Q$ is diagonal with the eigenvalues $\phi_j$. There each entry of $K_\text{phase}$
#   has an equation of its own, whose solution is
#   $K_{jk} = (\dot\Gamma_Q)_{jk}/[(1+\phi_j)(1+\phi_k)-1]$.
#
# The information is therefore $J = \tfrac12\sum_{jk}K_{jk}(\dot\Gamma_Q)_{jk}$. This is the paper's
# bound $J^\text{EC}$, in the form [(Theory 1)](#eq-quantum-bound).
#
# ## Exercises
#
# **1.** Suppose that we want the signal's decay rate, and not its variance. Why does counting in
# the eigenmodes not reach the quantum limit then?
#
# <details>
# <summary>Solution</summary>
#
# A change of the rate changes the eigenvectors as well as the eigenvalues. So, in the eigenmodes,
# $\dot\Gamma_Q$ has entries off its diagonal. The counts in fixed eigenmodes respond only to the
# diagonal entries, so they collect only the terms with $j = k$ in [(Theory 1)](#eq-quantum-bound).
#
# The best measurement counts photons in the eigenvectors of $K_\text{phase}$ instead. Those depend
# on the rate, so we would need a rough value of the rate before we could build the sorter.
#
# </details>
#
# **2.** Show that the eigenmodes of the paper's signal are sinusoids when $\delta t\to0$, and find
# their eigenvalues.
#
# <details>
# <summary>Solution</summary>
#
# The entries of $F$ are $e^{-|t-t'|}$. So, as $\delta t\to0$, an eigenmode $\Psi$ with the
# eigenvalue $\lambda$ obeys
#
# $$
# \int_{-T/2}^{T/2}e^{-|t-t'|}\Psi(t')\,dt' = \lambda\,\delta t\,\Psi(t).
# $$
#
# Apply $1-\partial_t^2$ to both sides. It turns the exponential into $2\delta(t-t')$, so the left
# side becomes $2\Psi$. Hence $\Psi$ is a sinusoid, of some frequency $\omega$, and
# $\lambda\,\delta t = 2/(1+\omega^2)$. That is the signal's spectrum for $\theta = 1$.
#
# To find the frequencies, differentiate the integral once at each end of the record. This gives
# $\Psi' = \mp\Psi$ at $t = \pm T/2$. A sinusoid meets both conditions only if
# $\omega T = j\pi+2\arctan(1/\omega)$, for $j = 0, 1, \dots$
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`eigenmodes`** has a row for each `snr` and `duration`. Each information is about the variance
# of the paper's signal, with ideal detectors.
#
# - `eigenmode`: the information of counting in the eigenmodes.
# - `quantum_limit`: the upper bound on the information of any measurement, Eq. (2.59).
# - `counting_bound`: Stein's lower bound on the information of counting in the Fourier modes,
#   Eq. (2.19).
#
# **`eigenmodes_curves`** is for the largest `snr`, at more values of `duration`.
#
# - `homodyne`: the Fisher information of homodyne detection, Eq. (2.4).
# - `counting_bound`, `quantum_limit`: as above.
#
# **`eigenmodes_waveforms`** has a row for each `mode` and `time` in the shortest record.
#
# - `mode`, `time`: the mode's number, counted from 0, and the time of a sample.
# - `eigenmode`, `fourier_mode`: the two waveforms at that time, each scaled to a mean square of 1.
#
# **`eigenmodes_loss`** has a row for each `efficiency`, the fraction of the light that the sorter
# passes. It is for the point at which the bound on the sorter's gain is largest.
#
# - `eigenmode`: the information of counting in the eigenmodes, after that loss.
#
# **`eigenmodes_errors`** has a row for each `snr`, `duration` and `readout`. The readout `counting`
# uses the Fourier modes and the debiased likelihood.
#
# - `mse`, `mse_error`: the mean-square error of the estimated variance, and its standard error.
# - `too_few_photons`: true if hardly any trial caught a photon. Do not trust the row then.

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
