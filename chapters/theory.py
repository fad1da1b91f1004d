# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 2a259841a7c1
#       format: 1
#       notes: e5e533f7148f
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theory
#
# How much can a beam of light tell us about a faint random signal that shakes its phase? We compare
# two ways to read the light out. *Homodyne detection* records the light's amplitude, and *counting*
# records the number of photons at each frequency. This chapter mirrors Section II of
# [the paper](#cite-sui_tsang), with its equation numbers and our own derivations. We write "count"
# for its SPC (spectral photon counting), and "long" for its SPLOT (stationary process, long
# observation time). [Notation](#docs/notation) lists every symbol and equation.

# %% tags=["parameters"]
snrs = [0.1, 10]  # signal-to-noise ratios C; the example takes the smallest
durations = [5]  # observation times T; the example takes the shortest
dt = 0.01  # time between samples
trials = 10_000  # simulated experiments in each check
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import warnings

import numpy as np

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, say

snrs, durations, dt, trials, seed = book.check(
    "theory", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)


# %% tags=["hide-input"]
# The information that each readout gains per unit time, in a long record.
def rates_at(snr):
    flux = snr / 8  # Eq. (3.2), with θ = 1
    row = {"snr": snr}
    row["homodyne_rate"] = paper.homodyne_long_time(1, flux, T=1)  # Eq. (3.3)
    row["counting_rate"] = paper.counting_long_time(1, flux, T=1)  # Eq. (3.4)
    return row


C = snrs[0]  # of this chapter's example
wide_range = np.geomspace(min(C / 2, 1e-3), max(2 * C, 1e3), 60)

rates = book.publish("theory", [rates_at(snr) for snr in snrs])
curves = book.publish("theory_curves", [rates_at(snr) for snr in wide_range])

# %% tags=["remove-input"]
# Say the answer.
gain = rates.counting_rate[0] / rates.homodyne_rate[0]
say(
    f"""
    **In a long record at the signal-to-noise ratio $C$ = {number(C, None)}, ideal counting measures
    the signal's variance {number(gain)} times as fast as homodyne detection.** No measurement of
    this light does better. The weaker the signal, the larger that factor. For $C$ well below 1,
    the information that homodyne detection gains is proportional to $C^2$, and that of counting
    to $C$.
    """
)

# %% tags=["hide-input", "drawing"]
# Draw the two rates against C.
figure, (panel,) = book.panels(1, 1, height=3)
labels = {"counting": "counting, and the quantum limit", "homodyne": "homodyne"}
for readout, label in labels.items():
    style = book.colour(readout) | {"label": label}
    panel.loglog(curves.snr, curves[f"{readout}_rate"], **style)
panel.axvline(C, color="0.6", linewidth=0.8, zorder=0)
panel.set(xlabel="signal-to-noise ratio $C$", ylabel=r"information $\theta^2J/T$")
panel.legend(loc="lower right")

caption = rf"""The [Fisher information](#Fisher-information) $J$ about the variance $\theta$, per
unit of the observation time $T$, in a long record. The curves are [(3.3)](#eq-j-hom-long) and
[(3.4)](#eq-j-count-long). The grey line marks $C$ = {number(C, None)}."""
alt = """Two information rates against C. Counting lies above homodyne detection, and the gap widens
as C falls."""
book.show(figure, "information_rates", caption, alt)

# %% [markdown]
# ## The experiment
#
# A laser beam carries $\mathcal N$ photons per unit time, its *flux*. A signal $X(t)$, much smaller
# than a radian, shifts its phase. The signal is Gaussian and stationary with zero mean, so its
# covariance describes it completely. The paper takes the Ornstein–Uhlenbeck (OU) process, whose
# covariance decays exponentially, and measures time in units of that decay time:
#
# <a id="eq-ou"></a>
# $$
# \begin{gathered}
# \mathbb E[X(t)X(t+\tau)] = \theta e^{-|\tau|},\\
# S_X(\omega) = \frac{2\theta}{1+\omega^2}.
# \end{gathered}
# \tag{3.1}
# $$
#
# Here $\mathbb E$ is the mean, and $S_X$ is the spectrum, the Fourier transform of the covariance.
# The variance $\theta$ is what we want to measure. We watch for a time $T$, cut into $M$ steps of
# length $\delta t$ that begin at the times $t_j$. The samples $X(t_j)$ have the $M\times M$
# covariance matrix $\Gamma = \theta F$, with $F_{jk} = e^{-|t_j-t_k|}$. One number sets the
# strength of the signal, its signal-to-noise ratio
#
# <a id="eq-snr"></a>
# $$
# C = 8\theta\mathcal N .
# \tag{3.2}
# $$
#
# We will see that $C$ is the peak of $S_X$ divided by the spectrum of a homodyne detector's noise.
#
# Under each result we list the function that computes it. These come from `paper.py`, the file of
# our library that holds the whole paper. You can skip the lines that begin with `_require`, which
# only refuse bad input.

# %% tags=["remove-input"]
# List the functions that describe the signal.
book.listing(paper.covariance, paper.spectrum, paper.snr)

# %% [markdown]
# A small phase shift multiplies the beam's amplitude by $e^{iX}\approx1+iX$. The 1 is the
# unmodulated beam, or *carrier*, and destructive interference removes it. What remains in each step
# is faint laser light: a coherent state of amplitude $i\sqrt{\mathcal N\delta t}\,X(t_j)$. A
# homodyne detector measures that amplitude, and gives a noisy *record* $Y(t_j)$. A spectrometer
# instead sorts the light into *modes*, whose frequencies differ from the carrier's by
# $\pm\omega_m$. Counters behind it give a photon *count* $N_m$ for each $\omega_m$.

# %% tags=["hide-input"]
# Simulate one signal, and read it out both ways.
# The time for a dozen photons, if that is not too long.
enough = min(100 / C, 100_000 * dt)
e = ns.Experiment.from_snr(C, max(durations[0], enough), dt)
rng = np.random.default_rng([seed, 1])

X = ns.simulate(e, "signal", 1, seed)[0]
Y = paper.simulate_record(X, e.flux, dt, rng)  # Eq. (2.5)
N = paper.simulate_counts(X, e.flux, dt, rng)  # Eqs. (2.17) and (2.31)
settings = dict(snr=C, duration=e.duration, dt=dt, seed=seed)

# Keep the start of the record. More than 2000 samples would blur together.
times = e.times[: min(round(durations[0] / dt), 2000)]
rows = [{"time": t, "phase": X[j], "record": Y[j]} for j, t in enumerate(times)]
start = book.publish("theory_record", rows, **settings)

# Of the lowest modes, keep the first and those that caught a photon.
highest = max(5, e.frequencies[:16].max())  # five line widths, and at least 16 modes
rows = []
for omega, photons in zip(e.frequencies[e.frequencies <= highest], N, strict=False):
    if omega == 0 or photons > 0:
        rows.append({"omega": omega, "counts": int(photons)})
whole = dict(total=int(N.sum()), too_few_photons=book.too_few_photons(e, trials=1))
lowest_modes = book.publish("theory_counts", rows, **whole, **settings)

# %% tags=["hide-input", "drawing"]
# Draw the record and the counts.
figure, (record_panel, counts_panel) = book.panels(1, 2, height=2.8)
thin = book.colour("homodyne") | {"linewidth": 0.3}
record_panel.plot(start.time, start.record, **thin, label="_record")
record_panel.plot(start.time, start.phase, color="black", label="_signal")
record_panel.set(xlabel="time $t$", ylabel=r"phase / $\sqrt{\theta}$")

lit = lowest_modes[lowest_modes.counts > 0]
orange = book.colour("counting")["color"]
counts_panel.vlines(lit.omega, 0, lit.counts, color=orange, linewidth=0.8)
counts_panel.plot(lit.omega, lit.counts, "o", color=orange, label="_counts")
counts_panel.set(xlabel=r"frequency $\omega_m$", ylabel="counts $N_m$")
counts_panel.set_xlim(-0.03 * highest, highest)
counts_panel.set_ylim(0, 1.2 * lit.counts.max(initial=2))
counts_panel.yaxis.get_major_locator().set_params(integer=True)
if not len(lit):
    counts_panel.text(highest / 2, 1.2, "no photons", ha="center")

run = lowest_modes[0]
caption = f"""One signal, read both ways, at $C$ = {number(run.snr, None)} and
$T$ = {number(run.duration, None)}. (a) The start of the signal, in black, and of its homodyne
record, in blue. (b) The photons counted in the lowest modes during the whole time $T$. The total
count, in all the modes, is {run.total:,}."""
if run.too_few_photons:
    caption += """ **This signal is too weak for panel (b) to show its spectrum.** The record that
    would hold a dozen photons is too long to simulate here."""
alt = "A signal inside its homodyne record, and the photon counts at low frequencies."
book.show(figure, "readouts", caption, alt)

# %% [markdown]
# ## Fisher information
#
# To compare the readouts, we need a measure of what data say about $\theta$. Let the data have the
# probability $P(\text{data}|\theta)$. The *score* $\partial_\theta\ln P$ says how strongly that
# probability depends on $\theta$. Its mean is zero, and its variance is the *Fisher information*
# $J$. No unbiased estimate of $\theta$ has a variance below $1/J$. This floor is the Cramér–Rao
# bound, and the relative error that it allows is $1/\sqrt{\theta^2J}$ or more. In a long record $J$
# is proportional to $T$, so a readout with twice the information reaches the same floor in half the
# time.
#
# For example, count $n$ photons whose mean $\bar n = a\theta+b$ is a signal $a\theta$ plus a known
# background $b$. The count is Poisson, so $\ln P = n\ln\bar n-\bar n-\ln n!$ and the score is
# $a(n-\bar n)/\bar n$. The variance of $n$ is $\bar n$, which gives
#
# $$
# \theta^2J = \frac{(a\theta)^2}{a\theta+b}.
# $$
#
# With no background, $\theta^2J$ is the mean number of photons, so a hundred photons measure
# $\theta$ to 10%. On a large background it is proportional to the *square* of the signal, so a
# faint signal tells us almost nothing. We will find that ideal counting is like the first case, and
# homodyne detection like the second.
#
# ## Homodyne detection
#
# Even with no light, a homodyne detector sees the fluctuations of the vacuum. They add *shot noise*
# $Z$ to the signal. This noise is Gaussian and independent from sample to sample, so its covariance
# matrix $\Upsilon$ is a multiple of the identity $I$. The record is then Gaussian too, with the
# covariance matrix $\Sigma$:
#
# <a id="eq-record"></a>
# $$
# \begin{gathered}
# Y = X+Z, \quad \Sigma = \Gamma+\Upsilon,\\
# \Upsilon = I/(4\mathcal N\delta t).
# \end{gathered}
# \tag{2.5–2.7}
# $$
#
# Up to a constant, the probability of a record is given by
#
# <a id="eq-record-likelihood"></a>
# $$
# -\ln P = \tfrac12Y^\top\Sigma^{-1}Y+\tfrac12\ln\det\Sigma .
# \tag{2.3}
# $$
#
# Write a dot for $\partial_\theta$. Differentiating this equation shows that the score is
# $Y^\top KY$ minus its mean, where $K = \tfrac12\Sigma^{-1}\dot\Sigma\,\Sigma^{-1}$. For a Gaussian
# $Y$, the variance of $Y^\top KY$ is $2\operatorname{tr}[(K\Sigma)^2]$. Hence
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{2.4†}
# $$
#
# [† The paper omits the ½](#chapters/errata/the-homodyne-information-lacks-a-half)
#
# <details>
# <summary>The Gaussian moment theorem, and that variance</summary>
#
# A Gaussian vector of zero mean has $\mathbb E\,e^{u^\top Y} = e^{u^\top\Sigma u/2}$ for any vector
# $u$. Differentiate by $u_j$, $u_k$, $u_l$ and $u_m$, and set $u = 0$. In the power series of the
# right side, only the term $(u^\top\Sigma u)^2/8$ survives. It pairs the four indices in every
# possible way, which is the *moment theorem*:
#
# $$
# \begin{aligned}
# \mathbb E[Y_jY_kY_lY_m] = {}&\Sigma_{jk}\Sigma_{lm}+\Sigma_{jl}\Sigma_{km}\\
# &+\Sigma_{jm}\Sigma_{kl}.
# \end{aligned}
# $$
#
# Multiply by $K_{jk}K_{lm}$ and sum, to get the mean square of $Y^\top KY$. The first pairing gives
# the square of its mean, which a variance subtracts. Each of the other two gives
# $\operatorname{tr}[(K\Sigma)^2]$.
#
# </details>

# %% tags=["remove-input"]
# List the shot noise and the homodyne information.
book.listing(paper.shot_noise, paper.homodyne_information)

# %% [markdown]
# Let us evaluate this for the $C$ of the figures above, and a record of at most 500 samples.
# Setting $\theta = 1$ is only [a choice of units](#chapters/rescaling).

# %%
theta = 1
flux = C / (8 * theta)  # Eq. (3.2)
T = min(durations[0], 500 * dt)  # matrices of 500 rows are still quick

J_hom = paper.homodyne_information(theta, flux, T, dt)  # Eq. (2.4)
print(f"C = {C:g} and T = {T:g} give J_hom = {J_hom:.4g}")

# %% [markdown]
# ### Long times
#
# A long record is simpler to describe by its Fourier amplitudes, one for each whole number $m$:
#
# <a id="eq-amplitudes"></a>
# $$
# \begin{gathered}
# \tilde Y_m = \frac{\delta t}{\sqrt T}\sum_jY(t_j)\,e^{i\omega_mt_j},\\
# \omega_m = 2\pi m/T .
# \end{gathered}
# \tag{2.9, 2.10}
# $$
#
# The record is real, so the amplitude at $-m$ is the complex conjugate of that at $m$, and we need
# only $m\ge0$. In a long record these amplitudes are nearly independent. Their squared moduli
# $|\tilde Y_m|^2$ are called the *periodogram*. Its mean is $S_Y = S_X + 1/(4\mathcal N)$, which is
# the signal's spectrum on a flat floor of shot noise.
#
# The paper's (2.12) writes that mean as a sum of the covariance over lags $\tau_k$, which it never
# defines. Our reading is $\tau_k = k\,\delta t$, and on that reading the sum
# [needs a correction](#chapters/errata/the-one-sided-sum-assumes-a-periodic-signal).
#
# The probability of the data, seen as a function of $\theta$, is called the *likelihood*.
# Multiplying the Gaussian densities of the independent amplitudes gives Whittle's likelihood. Up to
# a constant, it is
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y + \frac{|\tilde Y_m|^2}{S_Y}\Big].
# \tag{2.13†}
# $$
#
# [† The paper gives the last mode full weight](#chapters/errata/the-nyquist-mode-is-real-too)
#
# Here $S_Y$ is taken at $\omega_m$. Most amplitudes are complex, hold two random numbers, and have
# the weight $k_m = 1$. A real amplitude holds only one, and has $k_m=\tfrac12$. The *real modes*
# are $m = 0$ and, if $M$ is even, $m = M/2$.
# [A later chapter](#chapters/maximum_likelihood/one-trial) uses this likelihood to estimate
# $\theta$.

# %% tags=["remove-input"]
# List the modes and the periodogram.
book.listing(paper.modes, paper.periodogram)

# %% [markdown]
# By [(2.4)](#eq-j-hom), each mode adds $k_m(\dot S_Y/S_Y)^2$ to the information, and
# $\dot S_Y = S_X/\theta$. The modes are $2\pi/T$ apart, so their sum becomes an integral. We take
# it over both signs of $\omega$, and halve it:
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

# %% tags=["remove-input"]
# List that limit.
book.listing(paper.homodyne_long_time)

# %% [markdown]
# For a weak signal this is proportional to $C^2$, as in our example of a count on a large
# background. The detector must find a small increase in a noise that is there even without the
# signal.
#
# ## Spectral photon counting
#
# Now send the light through a spectrometer. For a given history of the signal, the mode at the
# frequency $\omega_m$ is in a coherent state, so its photon count $L_m$ is Poisson. With
# $\tilde X_m$ for the signal's Fourier amplitude, the mean of that count is
#
# <a id="eq-mean-count"></a>
# $$
# \mathbb E[L_m|X] = \mathcal N|\tilde X_m|^2 .
# \tag{2.17}
# $$
#
# The two modes at $\pm\omega_m$ are called *sidebands*. They have the same mean count, so no
# information is lost by adding their counts: $N_m = L_m + L_{-m}$. A real mode has no partner, and
# there $N_m = L_m$.
#
# ### Long times
#
# <a id="fig-count-distributions"></a>The signal is random, so the Poisson mean of $N_m$ is itself
# random. Averaging over the signal gives the probability of $n$ photons, a negative binomial
# distribution:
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
# Its mean is $k_mx_m$, which the paper calls $\bar N_m$. For $k_m = 1$ it is the Bose–Einstein
# distribution of thermal light.
#
# <details>
# <summary>From Poisson to negative binomial</summary>
#
# Drop the index $m$, and call the Poisson mean $y$. By [(2.17)](#eq-mean-count), $y$ is the sum of
# the squares of $2k$ Gaussian numbers, each of variance $x/2$. So it has the gamma density
# $y^{k-1}e^{-y/x}/[(k-1)!\,x^k]$, where $(-\tfrac12)! = \sqrt\pi$. Multiply by the Poisson
# probability $y^ne^{-y}/n!$, and integrate over $y$:
#
# $$
# P(n) = \frac{\int_0^\infty y^{n+k-1}e^{-y(1+1/x)}\,dy}{n!\,(k-1)!\,x^k}.
# $$
#
# The integral is $(n+k-1)!\,[x/(1+x)]^{n+k}$, and the three factorials make the binomial
# coefficient.
#
# </details>
#
# In a long record the modes are independent, so the likelihood of all the counts is the product of
# these probabilities. Up to a constant,
#
# <a id="eq-count-likelihood"></a>
# $$
# \begin{aligned}
# -\ln P = \sum_{m\ge0}\big[&k_m\ln(1+x_m)\\
# &+N_m\ln(1+1/x_m)\big].
# \end{aligned}
# \tag{2.36†}
# $$
#
# [† The paper takes the last mode to be complex](#chapters/errata/the-nyquist-mode-is-real-too)
#
# Since $\dot x_m = x_m/\theta$, the score of one mode is $(N_m-k_mx_m)/[\theta(1+x_m)]$. The
# variance of $N_m$ is $k_mx_m(1+x_m)$, so each mode adds $k_mx_m/(1+x_m)$ to $\theta^2J$. The sum
# over modes again becomes an integral:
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

# %% tags=["remove-input"]
# List that limit.
book.listing(paper.counting_long_time)

# %% [markdown]
# For a weak signal this is proportional to $C$, not $C^2$. **The vacuum gives a homodyne detector
# noise, but it never makes a counter click.** So an ideal counter has no background, and that is
# the source of its advantage.
#
# ### Finite times: Stein's bound
#
# In a finite record the modes are correlated, and their likelihood is no longer a product. The
# paper therefore turns to a lower bound on the information, which needs only the means and the
# covariances of the counts. To find those, write the Fourier transform as a matrix,
# $\tilde X = VX$, with
#
# <a id="eq-fourier-matrix"></a>
# $$
# V_{mj} = \frac{\delta t}{\sqrt T}\,e^{-i\omega_mt_j}.
# \tag{2.23†}
# $$
#
# [† The sign differs from (2.18), to no effect](#chapters/errata/two-signs-for-one-transform)
#
# A count varies for two reasons: it is Poisson, and its Poisson mean varies with the signal. These
# give the two terms of $E$, the covariance matrix of the counts:
#
# <a id="eq-moments"></a>
# $$
# \begin{gathered}
# A = V\Gamma V^\dagger, \quad B = V\Gamma V^\top,\\
# \mathbb E[L_m] = \mathcal NA_{mm},\\
# G_{mn} = |A_{mn}|^2+|B_{mn}|^2,\\
# E_{mn} = \delta_{mn}\mathcal NA_{mm} + \mathcal N^2G_{mn}.
# \end{gathered}
# \tag{2.24–2.28}
# $$
#
# <details>
# <summary>Where G comes from</summary>
#
# $G_{mn}$ is the covariance of $|\tilde X_m|^2$ and $|\tilde X_n|^2$. Both sides of the Gaussian
# moment theorem are linear in each of its four factors. So it also holds for complex sums of
# Gaussian numbers, as in $\mathbb E[\tilde X_m\tilde X_m^*\tilde X_n\tilde X_n^*]$. The pairs are
# $\mathbb E[\tilde X_m\tilde X_n^*] = A_{mn}$ and $\mathbb E[\tilde X_m\tilde X_n] = B_{mn}$, so
# the three pairings give $A_{mm}A_{nn}+|B_{mn}|^2+|A_{mn}|^2$. The first term is the product of the
# two means, which a covariance subtracts.
#
# </details>

# %% tags=["remove-input"]
# List the Fourier matrix and the moments of the counts.
book.listing(paper.fourier_matrix, paper.count_moments)

# %% [markdown]
# Without the likelihood we do not know the score. But we can find its least-squares fit by a linear
# function of the counts, since that needs only covariances. Differentiating
# $\mathbb E[L_m] = \sum_L L_m\,P(L|\theta)$ shows that the covariance of the score with $L_m$ is
# $D_m = \partial_\theta\mathbb E[L_m]$. The best fit is then $D^\top E^{-1}(L-\mathbb E[L])$, and
# its variance is $D^\top E^{-1}D$. A least-squares fit cannot vary more than the quantity that it
# fits, and the variance of the score is the information. This gives the bound of
# [Stein et al. (2014)](#cite-stein2014):
#
# <a id="eq-stein"></a>
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# \tag{2.19}
# $$

# %% tags=["remove-input"]
# List Stein's bound.
book.listing(paper.stein_bound)

# %%
J_stein = paper.stein_bound(theta, flux, T, dt)  # Eq. (2.19)
print(f"J_Stein = {J_stein:.4g}, which is {J_stein / J_hom:.3g} times J_hom")

# %% [markdown]
# ## The quantum limit
#
# Could another measurement do better? The largest Fisher information that any measurement of a
# quantum state can have is called the state's *quantum Fisher information*. The paper finds an
# upper bound on it, which we call the *quantum limit*. The bound holds for any quantum system that
# senses the signal, or *probe*, and not for light alone.
#
# ### A general probe
#
# The probe starts in a state $|\psi_0\rangle$. In step $j$ it evolves under its own Hamiltonian
# $H_j$, and the signal couples to an operator $q_j$, the *generator*. With $\hbar = 1$, the final
# state is
#
# <a id="eq-evolution"></a>
# $$
# \begin{gathered}
# |\psi\rangle = U_M\cdots U_1|\psi_0\rangle,\\
# U_j = e^{-i[H_j-q_jX(t_j)]\delta t} .
# \end{gathered}
# \tag{2.39, 2.40†}
# $$
#
# [† The paper's generator must be a flux](#chapters/errata/the-generator-is-a-flux)
#
# If the signal is a force on a mirror, $q_j$ is the mirror's position. For our beam $H_j = 0$, and
# $q_j\delta t$ is the number of photons in step $j$. We do not know the signal's history $X$, so
# the state that we measure is the mixture $\rho = \mathbb E\,|\psi\rangle\langle\psi|$ over all
# histories.
#
# The bound depends on the probe only through the fluctuations of its generators. With $\tilde q_j$
# for a generator in the Heisenberg picture, these are given by the matrix $Q$:
#
# <a id="eq-generators"></a>
# $$
# \begin{aligned}
# \tilde q_j &= U_1^\dagger\cdots U_j^\dagger\,q_j\,U_j\cdots U_1,\\
# Q_{jk} &= 4\delta t^2\big[\operatorname{Re}\langle\tilde q_j\tilde q_k\rangle-
# \langle\tilde q_j\rangle\langle\tilde q_k\rangle\big],
# \end{aligned}
# \tag{2.48, 2.49}
# $$
#
# with averages in $|\psi_0\rangle$. The $U_j$ contain the signal, but **the paper assumes that $Q$
# does not depend on the signal.** This is true of our beam, since a phase shift does not change the
# number of photons in any step. It is also true of a mirror on a linear spring, since a force then
# only adds a number to $\tilde q_j$, and leaves its fluctuations alone. In laser light the photon
# numbers of the steps are independent and Poisson, so $Q = 4\mathcal N\delta t\,I$.
#
# ### Extended convexity
#
# The method of *extended convexity* ([Alipour and Rezakhani, 2015](#cite-alipour2015);
# [Ng et al., 2016](#cite-ng2016)) bounds the information in a mixture. Choose any invertible matrix
# $g(\theta)$, and define a random vector $W$ by $X = gW$. Suppose that a demon tells us $W$, but
# not $\theta$. Extra knowledge cannot lower our information, so what we could then learn is an
# upper bound. We would learn about $\theta$ in two ways, whose informations add.
#
# 1. **From the probe.** For a known $W$ the probe's state is pure. A change of $\theta$ changes the
#    signal by $\dot X = hX$, with $h = \dot gg^{-1}$. The quantum Fisher information of that pure
#    state is $\dot X^\top Q\dot X$.
# 2. **From $W$ itself.** It is Gaussian with the covariance matrix $R = g^{-1}\Gamma g^{-\top}$, so
#    its information is [(2.4)](#eq-j-hom) with $R$ in place of $\Sigma$.
#
# Average the first information over $W$, and add the second:
#
# <a id="eq-extended-convexity"></a>
# $$
# \begin{aligned}
# J \le {}&\operatorname{tr}\big(Qh\Gamma h^\top\big)\\
# &+ \tfrac12\operatorname{tr}
# \Big(\big[\Gamma^{-1}(\dot\Gamma - h\Gamma - \Gamma h^\top)\big]^2\Big) .
# \end{aligned}
# \tag{2.45}
# $$
#
# <details>
# <summary>The first term: the information of a pure state</summary>
#
# The quantum Fisher information is $\operatorname{tr}\rho\,\mathcal S^2$. The operator $\mathcal S$
# plays the part of the score. It is called the symmetric logarithmic derivative, and solves
# $\dot\rho = \tfrac12(\rho\mathcal S+\mathcal S\rho)$. A pure state has $\rho = \rho^2$, and
# differentiating this equation shows that $\mathcal S = 2\dot\rho$. So the information of a pure
# state is
#
# $$
# 4\big(\langle\dot\psi|\dot\psi\rangle-|\langle\psi|\dot\psi\rangle|^2\big).
# $$
#
# Now differentiate [(2.39, 2.40)](#eq-evolution). To first order in $\delta t$, and exactly if
# $H_j$ commutes with $q_j$, each factor has $\dot U_j = i\,\delta t\,\dot X(t_j)\,q_jU_j$. Moving
# $q_j$ to the right of all the factors turns it into $\tilde q_j$:
#
# $$
# |\dot\psi\rangle = i\,U_M\cdots U_1\sum_j\delta t\,\dot X(t_j)\,\tilde q_j|\psi_0\rangle .
# $$
#
# The information is therefore four times the variance, in $|\psi_0\rangle$, of the operator
# $\sum_j\delta t\,\dot X(t_j)\,\tilde q_j$. That makes $\dot X^\top Q\dot X = X^\top h^\top QhX$.
# If $Q$ does not depend on $X$, the average over the signal replaces $XX^\top$ by $\Gamma$, and
# gives $\operatorname{tr}(Qh\Gamma h^\top)$.
#
# </details>
#
# <details>
# <summary>The second term: the derivative of the new covariance</summary>
#
# Differentiating $g^{-1}g = I$ gives $\partial_\theta g^{-1} = -g^{-1}h$. The product rule on
# $R = g^{-1}\Gamma g^{-\top}$ then gives
#
# $$
# \begin{aligned}
# \dot R &= g^{-1}(\dot\Gamma-h\Gamma-\Gamma h^\top)\,g^{-\top},\\
# R^{-1}\dot R &= g^\top\Gamma^{-1}(\dot\Gamma-h\Gamma-\Gamma h^\top)\,g^{-\top}.
# \end{aligned}
# $$
#
# In $\tfrac12\operatorname{tr}[(R^{-1}\dot R)^2]$ the factors $g^\top$ and $g^{-\top}$ cancel, so
# the bound depends on $g$ only through $h$. Multiplying out the square gives the form that the
# paper prints.
#
# </details>
#
# ### The best bound
#
# The bound [(2.45)](#eq-extended-convexity) holds for every matrix $h$, so we choose the $h$ that
# makes it lowest. Its derivative by each entry of $h$ vanishes when
#
# <a id="eq-optimal-h"></a>
# $$
# Qh\Gamma + h^\top + \Gamma^{-1}h\Gamma = \gamma ,
# \tag{2.50}
# $$
#
# where $\gamma = \Gamma^{-1}\dot\Gamma$. The paper solves this as a system of $M^2$ linear
# equations. With that $h$ the bound is the quantum limit, marked EC for extended convexity:
#
# <a id="eq-best-bound"></a>
# $$
# J^\text{EC} = \operatorname{tr}(\gamma^2/2-h^\top\gamma).
# \tag{2.51}
# $$

# %% tags=["remove-input"]
# List the best h and its bound.
book.listing(paper.optimal_h, paper.extended_convexity)

# %% [markdown]
# There is also a shorter way, which the paper does not take. Combine the probe and the signal into
# one matrix, $\Gamma_Q = Q^{1/2}\Gamma Q^{1/2}$, and call its eigenvalues $\phi_j$. In the basis of
# its eigenvectors, the bound [(2.45)](#eq-extended-convexity) is a sum of terms that each hold only
# two entries of $h$, namely $h_{jk}$ and $h_{kj}$. We can minimise each term by hand, and the
# minima add up to
#
# <a id="eq-quantum-bound"></a>
# $$
# J^\text{EC} = \sum_{j,k}\frac{(\dot\Gamma_Q)_{jk}^2}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \tag{Theory 1}
# $$
#
# <details>
# <summary>The change of variables, and the minimum of each term</summary>
#
# Take $Q^{1/2}X$ as the signal. Its covariance matrix is $\Gamma_Q$, and $h$ becomes
# $h_Q = Q^{1/2}hQ^{-1/2}$, which can be any matrix, just as $h$ can. (If $Q$ has no inverse, take a
# limit.) The first term of [(2.45)](#eq-extended-convexity) is then
# $\operatorname{tr}(h_Q\Gamma_Qh_Q^\top)$. The second term is the information in $W$, which has not
# changed, so it keeps its form. We thus have the same problem with $Q = I$, and a rotation makes
# $\Gamma_Q$ diagonal.
#
# Drop the subscript $Q$. For $j<k$, the entries $h_{jk}$ and $h_{kj}$ appear only in
#
# $$
# h_{jk}^2\phi_k+h_{kj}^2\phi_j+\frac{(\dot\Gamma_{jk}-h_{jk}\phi_k-h_{kj}\phi_j)^2}{\phi_j\phi_k}.
# $$
#
# Up to a factor, this is the energy of three springs in series, whose extensions add up to
# $\dot\Gamma_{jk}$. Their compliances, or inverse stiffnesses, are $\phi_k$, $\phi_j$ and
# $\phi_j\phi_k$. Compliances in series add, so the minimum is
# $\dot\Gamma_{jk}^2/(\phi_j\phi_k+\phi_j+\phi_k)$. The term with $j = k$ gives half of this
# expression. So we can sum half of it over all $j$ and $k$, which counts each pair $j<k$ twice.
#
# </details>
#
# For laser light and $\Gamma = \theta F$, the matrix $\dot\Gamma_Q = \Gamma_Q/\theta$ is diagonal
# too, so only the terms with $j = k$ remain. The best $h$ is then $(2I+\Gamma_Q)^{-1}/\theta$, and
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}
# \operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{2.59}
# $$

# %% tags=["remove-input"]
# List the quantum limit.
book.listing(paper.quantum_limit)

# %%
J_EC = paper.quantum_limit(theta, flux, T, dt)  # Eq. (2.59)

row = {"homodyne": J_hom, "counting_bound": J_stein, "quantum_limit": J_EC}
example = book.publish("theory_example", [row], snr=C, duration=T, dt=dt)

# %% tags=["remove-input"]
# Say how the three informations compare.
found = example[0]
say(
    rf"""
    At $C$ = {number(found.snr, None)} and $T$ = {number(found.duration, None)}, the quantum limit
    is $J^\text{{EC}}$ = {number(found.quantum_limit, 4)}. Stein's bound on counting reaches
    {book.percent(found.counting_bound / found.quantum_limit, 3)} of that limit, and homodyne
    detection {book.percent(found.homodyne / found.quantum_limit, 3)}.
    """
)

# %% [markdown]
# In a long record the eigenvalues of $\theta F\delta t$ become $S_X(\omega_m)$, and
# [(2.59)](#eq-j-ec) turns into [(3.4)](#eq-j-count-long). **So in a long record, no measurement of
# this light has more information about $\theta$ than ideal counting.** In a finite record the
# information of counting lies between two bounds,
# $J^\text{Stein}\le J^\text{count}\le J^\text{EC}$, and [the next chapter](#chapters/fisher) asks
# how close together they are.
#
# ## Several parameters
#
# Suppose that several parameters $\theta_\mu$ are unknown. Each has its own score, and the
# information $J_{\mu\nu}$ is the covariance matrix of the scores. The inverse of that matrix is a
# floor on the covariance matrix of unbiased estimates.
#
# Each information above is quadratic in the derivative by $\theta$, and it holds for a derivative
# along any direction in the space of parameters. So to get the matrix, we replace the square of a
# derivative by the product of two derivatives. With $\partial_\mu = \partial/\partial\theta_\mu$,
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
# In a long record, with $x = 2\mathcal NS_X(\omega)$,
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
# and the second line is again equal to the quantum limit, the paper's (2.60). For a finite record,
# the paper writes the quantum limit in another form. It solves [(2.50)](#eq-optimal-h) for each
# parameter, with $\gamma_\mu = \Gamma^{-1}\partial_\mu\Gamma$, to get a matrix $h_\mu$. Then
#
# <a id="eq-paper-ec-matrix"></a>
# $$
# J^\text{EC}_{\mu\nu} = \tfrac12\operatorname{tr}
# \big(\gamma_\mu\gamma_\nu-h_\mu^\top\gamma_\nu-h_\nu^\top\gamma_\mu\big).
# \tag{2.52}
# $$
#
# ## Where it stops holding
#
# The counters of this chapter are ideal. A real counter also clicks without light, and some of the
# carrier leaks through to it. These *dark counts* and stray photons are a background, which can
# undo counting's advantage: see
# [what the model leaves out](#docs/limits/what-the-model-leaves-out). The paper adds that squeezed
# light acts as a larger flux $\mathcal N$. That is true only
# [with no loss and exact alignment](#chapters/squeezing).
#
# ### The step must be short
#
# The model samples the signal at single instants, but averages the shot noise over a whole step,
# which is why $\Upsilon$ falls as $1/\delta t$. A real detector averages the signal as well, and so
# loses the part of it that varies within a step. The model keeps that part. For a weak signal in a
# long record, its homodyne information is therefore too high. It is $\delta t\coth\delta t$ times
# the information in a continuous record.
#
# <details>
# <summary>Where that factor comes from</summary>
#
# For a weak signal $\Sigma\approx\Upsilon$, so [(2.4)](#eq-j-hom) is
# $8\mathcal N^2\delta t^2\sum_{j,k}F_{jk}^2$. In a long record each of the $M = T/\delta t$ rows of
# $F$ adds the geometric series $\sum_ne^{-2|n|\delta t} = \coth\delta t$. The result is
# $8\mathcal N^2T\,\delta t\coth\delta t$, where [(3.3)](#eq-j-hom-long) has $8\mathcal N^2T$.
#
# </details>
#
# A strong signal needs a still shorter step. Its spectrum stands above the shot noise up to a
# frequency of about $\sqrt C$, and the model has no mode beyond the frequency $\pi/\delta t$. So
# **for both readouts the model needs $\delta t\sqrt{1+C}\ll1$.** The paper takes $\delta t = 0.01$.
#
# The next table is the book's own example, at $T = 5$. It gives the model's homodyne information
# divided by [that of a continuous record](#chapters/how_long), so a step is short enough where the
# entry is near 1.

# %% tags=["hide-input"]
# The homodyne information at three steps, and as the step goes to zero.
rows = []
for snr in (0.01, 100, 1e4):
    e = ns.Experiment.from_snr(snr, duration=5)
    continuous = ns.continuous.homodyne(e)
    for step in (0.01, 0.1, 1):
        row = {"snr": snr, "duration": e.duration, "dt": step}
        row["homodyne"] = paper.homodyne_information(1, e.flux, e.duration, step)
        row["homodyne_continuous"] = continuous
        rows.append(row)

by_step = book.publish("theory_steps", rows)

# %% tags=["remove-input"]
# Show their ratios.
excess = by_step.homodyne / by_step.homodyne_continuous
headings = [rf"$\delta t$ = {step:g}" for step in np.unique(by_step.dt)]
rows = []
for snr in np.unique(by_step.snr):
    rows.append([number(snr, None), *excess[by_step.snr == snr]])
book.table(["$C$", *headings], rows)

# %% [markdown]
# ## Checks
#
# We check two of the formulas on simulated data. The mean square of the homodyne score must be
# $J^\text{hom}$, with the factor ½ of [(2.4)](#eq-j-hom). The mean square of the linear fit to
# counting's score must be $J^\text{Stein}$. The table gives each mean square divided by its
# formula, with the standard error, so each entry should be near 1. To be quick, the checks use
# records of at most 100 samples, with a longer step or a shorter time where that is needed.


# %% tags=["hide-input"]
# The two quantities whose mean squares we check, in each of many simulated experiments.
def homodyne_scores(e, trials, seed):
    """The slope of ln P against the variance, from its values on either side of θ = 1."""
    records = ns.simulate(e, "homodyne", trials, seed)
    log_likelihoods = []
    for variance in (0.999, 1.001):
        tried = e.replace(signal=ns.OrnsteinUhlenbeck(variance))
        log_likelihoods.append(ns.log_likelihood(tried, "homodyne", records, "exact"))
    below, above = log_likelihoods
    return (above - below) / 0.002


def fitted_counting_scores(e, trials, seed):
    """Dᵀ E⁻¹ (N - mean), for the counts N of the paired sidebands."""
    counts = ns.simulate(e, "counting", trials, seed)
    mean, E = ns.dense.count_moments(e)
    D = mean  # the mean is proportional to θ, and θ = 1
    return (counts - mean) @ np.linalg.solve(E, D)


# %% tags=["hide-input"]
# Compare each mean square with its formula, at each C and T.
# With fewer events, a few large scores make the standard error unreliable.
FEWEST_EVENTS = 500
check_trials = min(trials, 100_000)  # whole records are kept in memory
checked = {
    "homodyne": (homodyne_scores, paper.homodyne_information),  # Eq. (2.4)
    "counting": (fitted_counting_scores, paper.stein_bound),  # Eq. (2.19)
}

experiments = []
for snr in snrs:
    for duration in durations:
        step = max(dt, min(duration / 100, 0.05))  # lengthen the step up to 0.05,
        shortened = min(duration, 100 * step)  # and then cut the record
        e = ns.Experiment.from_snr(snr, shortened, step)
        if e not in experiments:
            experiments.append(e)

rows = []
for e in experiments:
    # For counting, only a trial that catches a photon is an event.
    with_photons = check_trials * min(e.flux * e.duration, 1)
    events = {"homodyne": check_trials, "counting": with_photons}
    for readout, (scores, formula) in checked.items():
        row = {"snr": e.snr, "duration": e.duration, "dt": e.dt, "readout": readout}
        row["information"] = formula(1, e.flux, e.duration, e.dt)
        row["simulated"] = None
        row["simulated_error"] = None
        row["too_few_events"] = events[readout] < FEWEST_EVENTS
        if not row["too_few_events"]:
            # Formula and simulation share one model, so a coarse step does no harm.
            with warnings.catch_warnings(
                action="ignore", category=ns.CoarseStepWarning
            ):
                squares = scores(e, check_trials, seed) ** 2
            row["simulated"] = squares.mean()
            row["simulated_error"] = squares.std() / np.sqrt(check_trials)
        rows.append(row)

checks = book.publish("theory_checks", rows, trials=check_trials, seed=seed)


# %% tags=["remove-input"]
# Say whether simulation and formula agree.
def verdict(check):
    if check.too_few_events:
        return "too few events"
    ratio = check.simulated / check.information
    error = check.simulated_error / check.information
    if abs(ratio - 1) < 4 * error:
        return f"{book.measured(ratio, error)}, agrees"
    return f"{book.measured(ratio, error)}, **disagrees**"


homodyne = checks[checks.readout == "homodyne"]
counting = checks[checks.readout == "counting"]
rows = []
for score, fit in zip(homodyne, counting, strict=True):
    place = [number(score[name], None) for name in ("snr", "duration", "dt")]
    rows.append([*place, verdict(score), verdict(fit)])
ratios = [r"Simulated / $J^\text{hom}$", r"Simulated / $J^\text{Stein}$"]
book.table(["$C$", "$T$", r"$\delta t$", *ratios], rows)

if checks.too_few_events.any():
    say(
        f"""
        A check needs at least {FEWEST_EVENTS} trials, and for counting it needs that many trials
        that catch a photon. Where the table says "too few events", the check was not made.
        """
    )

# %% [markdown]
# ## Exercises
#
# **1.** Show that for a weak signal, counting's information $\theta^2J$ is the mean number of
# photons detected. Why does the spectrometer then hardly matter?
#
# <details>
# <summary>Solution</summary>
#
# For small $C$, [(3.4)](#eq-j-count-long) gives $\theta^2J = CT/8 = \mathcal N\theta T$. That is
# the mean of $\sum_j\mathcal N\delta t\,X(t_j)^2$, the number of photons in all the steps together.
# The photons are so rare that they arrive independently, and their total is Poisson. By
# [our first example](#Fisher-information), the total alone then has the information
# $\theta^2J = \mathcal N\theta T$. So one ideal detector, with no spectrometer, would do as well.
#
# The spectrometer is needed when a mode holds several photons, when the carrier leaks through, or
# when we want the shape of the spectrum.
#
# </details>
#
# **2.** Evaluate [(2.45)](#eq-extended-convexity) for laser light, with $h = 0$ and with
# $h = I/(2\theta)$. What does the demon reveal in each case?
#
# <details>
# <summary>Solution</summary>
#
# With $h = 0$ the demon reveals $X$ itself. The bound is $M/(2\theta^2)$, which is the information
# in $M$ samples without noise.
#
# With $h = I/(2\theta)$ the demon reveals $X/\sqrt\theta$, whose distribution does not depend on
# $\theta$. All the information then comes from the probe. The bound is $\mathcal NT/\theta$, which
# is the mean number of photons divided by $\theta^2$.
#
# The best $h$, which is $(2I+\Gamma_Q)^{-1}/\theta$, lies between these two. It is near 0 along an
# eigenvector of $\Gamma_Q$ that holds many photons, and near $1/(2\theta)$ along one that holds
# few.
#
# </details>

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# Each information is about the variance θ, at θ = 1.
#
# **`theory`** has a row for each `snr`.
#
# - `homodyne_rate`, `counting_rate`: the information per unit time in a long record, Eqs. (3.3) and
#   (3.4).
#
# **`theory_curves`** has the curves of the first figure, over a wide range of `snr`.
#
# - `homodyne_rate`, `counting_rate`: as above.
#
# **`theory_record`** has a row for each of the first samples of one simulated experiment.
#
# - `time`, `phase`, `record`: the sample's time, the signal X, and the homodyne record Y.
#
# **`theory_counts`** has that experiment's lowest modes: the first, and each that caught a photon.
#
# - `omega`, `counts`: the mode's angular frequency, and the photons in its sidebands.
# - `total`: the photons in all the modes together.
# - `too_few_photons`: true if such an experiment catches hardly a photon.
#
# **`theory_example`** has one row, for the smallest `snr` and a record of at most 500 samples.
#
# - `homodyne`: the Fisher information of homodyne detection, Eq. (2.4).
# - `counting_bound`: Stein's lower bound on the information of counting, Eq. (2.19).
# - `quantum_limit`: the upper bound on the information of any measurement, Eq. (2.59).
#
# **`theory_steps`** is the book's own example of a step that is too long.
#
# - `homodyne`, `homodyne_continuous`: the homodyne information at this `dt`, and in a continuous
#   record.
#
# **`theory_checks`** has a row for each `snr`, `duration` and `readout`. Here `duration` and `dt`
# are those of the shortened record that was simulated.
#
# - `information`: Eq. (2.4) for homodyne detection, and Stein's bound for counting.
# - `simulated`, `simulated_error`: the mean square that should equal it, and its standard error.
# - `too_few_events`: true if there are fewer than 500 trials or, for counting, if fewer than about
#   500 would catch a photon. The two columns above are then empty.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.
#
# ### References
#
# - <a id="cite-alipour2015"></a>Alipour and Rezakhani (2015). *Extended convexity
#   of quantum Fisher information in quantum metrology*. Phys. Rev. A **91**, 042104.
#   [arXiv:1403.8033](https://arxiv.org/abs/1403.8033).
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington
#   and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**,
#   042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-stein2014"></a>Stein, Mezghani and Nossek (2014). *A lower bound
#   for the Fisher information measure*. IEEE Signal Process. Lett. **21**, 796.
#   [arXiv:1306.2607](https://arxiv.org/abs/1306.2607).
# - <a id="cite-sui_tsang"></a>Sui and Tsang. *Spectrum analysis with quantum
#   dynamical systems. II. Finite-time analysis*. Manuscript, National University of Singapore.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "docs/notation",
    "chapters/errata/the-homodyne-information-lacks-a-half",
    "chapters/rescaling",
    "chapters/errata/the-one-sided-sum-assumes-a-periodic-signal",
    "chapters/errata/the-nyquist-mode-is-real-too",
    "chapters/maximum_likelihood/one-trial",
    "chapters/errata/two-signs-for-one-transform",
    "chapters/errata/the-generator-is-a-flux",
    "chapters/fisher",
    "docs/limits/what-the-model-leaves-out",
    "chapters/squeezing",
    "chapters/how_long",
)
