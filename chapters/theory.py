# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: d40a1c9d1168
#       format: 1
#       notes: 22d4ed5ae7f8
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theory
#
# How much can a beam of light tell us about a faint random signal that shakes its phase? The paper compares
# three answers: the information of homodyne detection, a lower bound for spectral photon counting, and an
# upper bound for any measurement. The results are those of its Section II. The derivations are ours, and each
# ends in a check that is run when the book is built.
#
# Under each result stands the function that computes it. These functions are read from `paper.py`, the one
# file of our library that holds the whole paper. In them, a number such as Eq. (2.4) is the paper's own, and
# a line that begins with `_require` only refuses bad input.

# %% tags=["parameters"]
snrs = [10, 100]  # signal-to-noise ratios C; the figures show the smallest
durations = [5]  # observation times T; the first figure shows the shortest
dt = 0.01  # time between samples
trials = 10_000  # simulated experiments in each check
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np
from scipy import special

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, say

snrs, durations, dt, trials, seed = book.check(
    "theory", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)
trials = min(trials, 100_000)  # whole records are kept in memory

# %% [markdown]
# ## The experiment
#
# A laser beam carries $\mathcal N$ photons per unit time. A signal $X(t)$, much smaller than a radian,
# shifts its phase. The signal is Gaussian and stationary with zero mean, so its covariance says
# everything about it. The paper takes the Ornstein–Uhlenbeck (OU) process, and measures time in units
# of its decay time:
#
# <a id="eq-ou"></a>
# $$
# \mathbb E[X(t)X(t+\tau)] = \theta e^{-|\tau|}, \qquad S_X(\omega) = \frac{2\theta}{1+\omega^2}.
# \tag{1}
# $$
#
# $S_X$ is the spectrum, and the variance $\theta$ is the unknown. We watch for a time $T$, cut into $M$ steps of
# length $\delta t$ that begin at the times $t_j$. The $M\times M$ covariance matrix of the samples is $\Gamma = \theta F$,
# where $F$ does not depend on $\theta$. One number sets the strength of the signal: the signal-to-noise ratio
# $C = 8\theta\mathcal N$.

# %% tags=["remove-input"]
book.listing(paper.covariance, paper.spectrum, paper.snr)

# %% [markdown]
# A small phase shift multiplies the beam's amplitude by $e^{iX}\approx1+iX$. Interference removes the 1, which is the
# unmodulated beam or *carrier*. What remains in each step is a faint coherent state of amplitude
# $i\sqrt{\mathcal N\delta t}\,X(t_j)$. There are two ways to read it out, as in
# [the opening sketch](#chapters/index). A homodyne detector measures that amplitude, and gives a noisy *record* $Y(t_j)$.
# A spectrometer sorts the light by frequency, and gives a photon *count* $N_m$ at each frequency $\omega_m = 2\pi m/T$.

# %% tags=["hide-input"]
e = ns.Experiment.from_snr(snrs[0], durations[0], dt)
rng = np.random.default_rng(seed)
signal = paper.simulate_signal(1, e.duration, dt, rng)
record = paper.simulate_record(signal, e.flux, dt, rng)
counts = paper.simulate_counts(signal, e.flux, dt, rng)
omega, k = paper.modes(e.duration, dt)
mean_counts = 2 * k * e.flux * ns.mode_spectrum(e, "expected")

figure, (top, bottom) = book.panels(2, 1, height=4)
blue, red = (book.colour(i)["color"] for i in (0, 1))
top.plot(e.times, record, color=blue, linewidth=0.4, alpha=0.6, label="record $Y$")
top.plot(e.times, signal, color="black", label="signal $X$")
top.set(xlabel="time $t$", ylabel=r"phase / $\sqrt{\theta}$")
top.legend(loc="lower right", bbox_to_anchor=(1, 0.96), ncols=2)
shown = slice(0, max(16, min(int(3 * e.duration), 60)))
bottom.vlines(omega[shown], 0, counts[shown], color=red)
bottom.plot(omega[shown], counts[shown], "o", color=red, label="counts $N_m$")
bottom.plot(omega[shown], mean_counts[shown], "k_", markersize=11, label="mean count")
bottom.set(xlabel=r"frequency $\omega_m$", ylabel="photons")
bottom.yaxis.get_major_locator().set_params(integer=True)
bottom.legend()
book.show(
    figure,
    "readouts",
    f"""(a) A simulated signal and its homodyne record, at $C$ = {number(e.snr, None)}
    and $T$ = {number(e.duration, None)}. (b) The photons that the same signal sends to the lowest
    spectral modes; the count in all modes together is {counts.sum():,.0f}.""",
    alt="A slowly wandering signal inside a much noisier record, and a few photon counts at low frequencies.",
)

# %% [markdown]
# To compare the readouts we need a figure of merit. If the data have probability $P(\text{data}|\theta)$,
# the *score* is $\partial_\theta\ln P$ and the *Fisher information* $J$ is its variance. No unbiased
# estimate of $\theta$ has a variance below $1/J$: this is the Cramér–Rao bound. In a long record
# $J$ grows as $T$, so twice the information is worth twice the time.
#
# ## Homodyne detection
#
# The detector returns $Y = X + Z$. The *shot noise* $Z$ is the vacuum's, white with covariance
# $\Upsilon = I/(4\mathcal N\delta t)$. So $Y$ is Gaussian with covariance $\Sigma = \Gamma + \Upsilon$, and
# $-2\ln P = Y^\top\Sigma^{-1}Y+\ln\det\Sigma$ up to a constant. With a dot for $\partial_\theta$, the score is
#
# $$
# \tfrac12 Y^\top\Sigma^{-1}\dot\Sigma\,\Sigma^{-1}Y - \tfrac12\operatorname{tr}\Sigma^{-1}\dot\Sigma .
# $$
#
# A Gaussian quadratic form $Y^\top KY$ has variance $2\operatorname{tr}[(K\Sigma)^2]$. Hence
#
# <a id="eq-j-hom"></a>
# $$
# J^\text{hom} = \tfrac12\operatorname{tr}\big[(\Sigma^{-1}\dot\Sigma)^2\big] .
# \tag{2}
# $$
#
# The paper [prints this without the half](#chapters/errata).

# %% tags=["remove-input"]
book.listing(paper.shot_noise, paper.homodyne_information)

# %% [markdown]
# Here is an example that we will keep for the whole chapter. It takes `snrs`, `durations` and `dt` from the
# parameters at the top of the page. Setting $\theta = 1$ is only
# [a choice of units](#chapters/rescaling).

# %%
theta = 1
flux = snrs[0] / (8 * theta)
T = min(durations[0], 500 * dt)  # matrices of 500 rows are still quick

J_hom = paper.homodyne_information(theta, flux, T, dt)
print(f"C = {paper.snr(theta, flux):g} and T = {T:g} give J_hom = {J_hom:.4g}")

# %% [markdown]
# Is the half right? Let us simulate many records, and measure the variance of the score directly. This check and
# the next take a longer step, and at most 100 samples a record, which keeps them quick.

# %% tags=["hide-input"]
LONGEST_STEP = 0.25  # at which the model still holds


def shortened(snr, duration):
    step = max(dt, min(duration / 100, LONGEST_STEP))
    return ns.Experiment.from_snr(snr, min(duration, 100 * step), step)


def squared_scores(e):
    records = ns.simulate(e, "homodyne", trials, seed)
    tried = (e.replace(signal=ns.OrnsteinUhlenbeck(v)) for v in (1.001, 0.999))
    above, below = (ns.log_likelihood(x, "homodyne", records, "exact") for x in tried)
    return ((above - below) / 0.002) ** 2


def compare(heading, formula, simulate, events=lambda e: trials):
    """Set a formula against a simulated mean, where there are events enough to judge."""
    rows, gaps = [], []
    for each in dict.fromkeys(shortened(c, t) for c in snrs for t in durations):
        expected = formula(1, each.flux, each.duration, each.dt)
        simulated = "too few events"
        if events(each) >= 500:
            ratios = simulate(each) / expected
            mean, error = ratios.mean(), ratios.std() / np.sqrt(trials)
            simulated = book.measured(mean, error)
            gaps.append(abs(mean - 1) / error)
        where = [number(each.snr, None), number(each.duration, None)]
        rows.append([*where, expected, simulated])
    book.table(["$C$", "$T$", heading, "Simulated / formula"], rows)
    if gaps:
        chance = (
            "as chance allows" if max(gaps) < 4 else "**more than chance allows**"
        )
        say(f"The ratio is within {max(gaps):.1f} standard errors of 1, {chance}.")


compare(r"$J^\text{hom}$", paper.homodyne_information, squared_scores)

# %% [markdown]
# ### The step must be short
#
# This model takes the signal at single instants, but averages the shot noise over a whole step: that is why
# $\Upsilon$ falls as $1/\delta t$. A real detector averages the signal as well. The two agree **only while the signal
# changes little in a step**, which here means $\delta t\ll1$. Beyond that the model keeps a signal that the detector would
# have averaged away, and so it invents information. Watch what happens as we take *fewer* samples of a weak signal.

# %%
for step in (0.05, 0.25, 1, 5):
    J = paper.homodyne_information(theta=1, flux=0.01, T=20, dt=step)
    print(f"dt = {step:<4} gives J_hom = {J:.4f}")

# %% [markdown]
# For a weak signal and a long record, the information is too high by the factor $\delta t\coth\delta t$. The model of counting
# needs a short step too, since it has no mode beyond the frequency $\pi/\delta t$. The paper's $\delta t = 0.01$ is safe. `paper.py`
# computes what it is asked. The library's other informations and simulations warn, and name a better step, once the
# signal's correlation falls below three quarters within one step.
#
# ### Long times
#
# Define the Fourier amplitudes
# $\tilde Y_m = T^{-1/2}\sum_j Y(t_j)e^{i\omega_mt_j}\delta t$ at $\omega_m = 2\pi m/T$. In a long record
# they are nearly independent, with variance $S_Y = S_X + 1/(4\mathcal N)$. The paper calls this limit
# SPLOT: stationary process, long observation time. Multiplying the Gaussian densities of the amplitudes gives
# Whittle's likelihood. Up to a constant, it is
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y(\omega_m) + \frac{|\tilde Y_m|^2}{S_Y(\omega_m)}\Big].
# \tag{3}
# $$
#
# Here $k_m = 1$, except that a real amplitude counts half: $k_m=\tfrac12$ for $m = 0$ and, if $M$ is
# even, for $m = M/2$. For $S_X$ the code takes the spectrum of the *sampled* signal, which
# [a later chapter](#chapters/maximum_likelihood/one-trial) explains.

# %% tags=["remove-input"]
book.listing(paper.modes, paper.periodogram, paper.homodyne_likelihood)

# %% [markdown]
# Each mode adds $k_m(\dot S_Y/S_Y)^2$ to the information. The modes are $2\pi/T$ apart, so the sum becomes an
# integral, which we take over both signs of $\omega$:
#
# <a id="eq-j-hom-long"></a>
# $$
# \begin{aligned}
# J^\text{hom}_\text{long} &= \frac{T}{4\pi\theta^2}\int\Big(\frac{4\mathcal NS_X}{1+4\mathcal NS_X}\Big)^2d\omega\\
# &= \frac{T}{8\theta^2}\frac{C^2}{(1+C)^{3/2}}.
# \end{aligned}
# \tag{4}
# $$

# %% tags=["remove-input"]
book.listing(paper.homodyne_long_time)

# %% [markdown]
# For a weak signal this is of order $C^2$. The detector must find a small change in the size of a
# noise that is there anyway.
#
# ## Spectral photon counting
#
# Now send the light through a spectrometer. Given the signal, each spectral mode is in a coherent
# state, so its count $L_m$ is Poisson with mean $\mathcal N|\tilde X_m|^2$, where $\tilde X_m$ is the signal's Fourier
# amplitude. The two *sidebands* at
# $\pm\omega_m$ have the same mean, and nothing is lost by adding them: $N_m = L_m + L_{-m}$.
#
# ### Long times
#
# The mean of $N_m$ is itself random: it is proportional to the sum of $2k_m$ squared Gaussians, and so
# has a gamma distribution. A Poisson count with such a mean is negative binomial,
#
# <a id="eq-bose-einstein"></a>
# $$
# \begin{aligned}
# P(n) &= \binom{n+k_m-1}{n}\frac{x_m^n}{(1+x_m)^{n+k_m}},\\
# x_m &= 2\mathcal NS_X(\omega_m),
# \end{aligned}
# \tag{5}
# $$
#
# with mean $k_mx_m$. For $k_m = 1$ this is the Bose–Einstein distribution of thermal light. The product
# over modes is the long-time likelihood of counting. The binomial does not depend on $\theta$, so up to a constant
#
# $$
# \ln P = \sum_{m\ge0}\Big[N_m\ln\frac{x_m}{1+x_m}-k_m\ln(1+x_m)\Big].
# $$

# %% tags=["remove-input"]
book.listing(paper.counting_likelihood)

# %% tags=["hide-input"]
long = ns.Experiment.from_snr(e.snr, duration=200, dt=0.25)
many = ns.simulate(long, "counting", trials, seed)
figure, panels = book.panels(1, 2, height=2.9, sharey=True)
for panel, mode, shape in zip(panels, (0, 16), (0.5, 1), strict=True):
    x = 2 * long.flux * ns.mode_spectrum(long)[mode]
    n = np.arange(max(np.quantile(many[:, mode], 0.995), 2) + 1, dtype=int)
    n = n[:: 1 + n.size // 40]
    law = special.binom(n + shape - 1, n) * (x / (1 + x)) ** n / (1 + x) ** shape
    seen = np.bincount(many[:, mode], minlength=n[-1] + 1)[n]
    ends = special.betaincinv(seen + 0.5, len(many) - seen + 0.5, [[0.025], [0.975]])
    share = np.where(seen > 0, seen / len(many), np.nan)
    book.points(
        panel,
        n,
        share,
        ends.T,
        color=red,
        marker="o",
        linestyle="",
        label="simulated",
    )
    panel.semilogy(n, law, color="black", linewidth=1, label="negative binomial")
    panel.set(xlabel=f"photons in mode {mode}", ylabel="" if mode else "probability")
    panel.xaxis.get_major_locator().set_params(integer=True)
book.legend(figure)
book.show(
    figure,
    "count_distributions",
    f"""The counts of (a) the real mode and (b) a complex mode, in {len(many):,} simulated records at
    $C$ = {number(long.snr, None)} and $T$ = {number(long.duration, None)}, against the long-time law. Bars are 95% intervals.""",
    alt="Simulated count probabilities and the negative-binomial law on a logarithmic scale, for a real and a complex mode.",
)

# %% [markdown]
# The score of one mode is $(N_m-k_mx_m)/[\theta(1+x_m)]$, and the variance of $N_m$ is $k_mx_m(1+x_m)$. So each mode adds
# $k_mx_m/(1+x_m)$ to $\theta^2J$, and
#
# <a id="eq-j-count-long"></a>
# $$
# \begin{aligned}
# J^\text{count}_\text{long} &= \frac{T}{4\pi\theta^2}\int\frac{2\mathcal NS_X}{1+2\mathcal NS_X}d\omega\\
# &= \frac{T}{8\theta^2}\frac{C}{\sqrt{1+C/2}}.
# \end{aligned}
# \tag{6}
# $$

# %% tags=["remove-input"]
book.listing(paper.counting_long_time)

# %%
print(f"homodyne: J_long = {paper.homodyne_long_time(theta, flux, T):.4g}")
print(f"counting: J_long = {paper.counting_long_time(theta, flux, T):.4g}")

# %% [markdown]
# For a weak signal [(6)](#eq-j-count-long) is of order $C$, not $C^2$. **The vacuum makes a homodyne detector hiss, but it
# never makes a counter click.** That is the whole advantage. The paper adds that squeezed light acts as a
# larger $\mathcal N$ for either readout, which holds [as long as none of it is lost](#chapters/squeezing).
#
# ### Finite times: Stein's bound
#
# In a finite record the modes are correlated, and the paper turns to a bound that needs only
# two moments. Write the Fourier transform as a matrix, $\tilde X = VX$, and let
# $A = V\Gamma V^\dagger$ and $B = V\Gamma V^\top$. The variance of a
# count is the Poisson variance plus the variance of its mean, and the Gaussian moment theorem gives
# the latter. With $E$ for the covariance matrix of the counts,
#
# <a id="eq-moments"></a>
# $$
# \begin{aligned}
# \mathbb E[L_m] &= \mathcal NA_{mm},\\
# E_{mn} &= \delta_{mn}\mathcal NA_{mm} + \mathcal N^2\big(|A_{mn}|^2+|B_{mn}|^2\big).
# \end{aligned}
# \tag{7}
# $$

# %% tags=["remove-input"]
book.listing(paper.fourier_matrix, paper.count_moments)

# %% [markdown]
# We do not know the score, but we can find its best fit by a linear function of the counts. The score's covariance with $L_m$ is
# $D_m = \partial_\theta\mathbb E[L_m]$, as differentiating $\sum_L L_m\,P(L|\theta)$ shows. The best
# linear fit therefore has variance $D^\top E^{-1}D$, and a fit cannot vary more than the thing it
# fits. This is the bound of [Stein et al. (2014)](#cite-stein2014):
#
# <a id="eq-stein"></a>
# $$
# J^\text{count} \ge J^\text{Stein} = D^\top E^{-1}D .
# \tag{8}
# $$

# %% tags=["remove-input"]
book.listing(paper.stein_bound)

# %%
J_stein = paper.stein_bound(theta, flux, T, dt)
print(f"J_Stein = {J_stein:.4g}, which is {J_stein / J_hom:.3g} times J_hom")

# %% [markdown]
# The covariances between different $|\omega_m|$ are the finite-time effect: the long-time theory sets them to zero. If the
# moments are right, the fit $D^\top E^{-1}(L-\mathbb E L)$ has the mean square $J^\text{Stein}$ on simulated counts.


# %% tags=["hide-input"]
def squared_fits(e):
    mean, covariance = ns.dense.count_moments(e)  # of the paired counts
    weights = np.linalg.solve(covariance, mean)  # at variance 1, D is the mean
    return ((ns.simulate(e, "counting", trials, seed) - mean) @ weights) ** 2


compare(
    r"$J^\text{Stein}$",
    paper.stein_bound,
    squared_fits,
    events=lambda e: trials * min(e.flux * e.duration, 1),  # records with a photon
)

# %% [markdown]
# ## The quantum limit
#
# Could some other measurement do better than either? The most that any measurement can extract from a
# state is its *quantum Fisher information*. The paper bounds it for any quantum probe, not for light alone.
#
# ### A general probe
#
# The probe starts in a state $|\psi_0\rangle$. In step $j$ it evolves under its own Hamiltonian $H_j$, and the
# signal pushes on an operator $q_j$, the *generator* (with $\hbar = 1$):
#
# <a id="eq-evolution"></a>
# $$
# |\psi\rangle = U_M\cdots U_1|\psi_0\rangle, \qquad U_j = e^{-i[H_j-q_jX(t_j)]\delta t} .
# \tag{9}
# $$
#
# For a force on a mirror, $q_j$ is the mirror's position. For our beam $H_j = 0$, and $q_j\delta t$ is the number of
# photons in step $j$. We do not know the history $X$, so we hold the mixed state
# $\rho = \mathbb E\,|\psi\rangle\langle\psi|$.
#
# All that will matter about the probe is how much its generators fluctuate in the Heisenberg picture:
#
# <a id="eq-generators"></a>
# $$
# \begin{aligned}
# \tilde q_j &= U_1^\dagger\cdots U_j^\dagger\,q_j\,U_j\cdots U_1,\\
# Q_{jk} &= 4\delta t^2\big[\tfrac12\langle\tilde q_j\tilde q_k+\tilde q_k\tilde q_j\rangle-\langle\tilde q_j\rangle\langle\tilde q_k\rangle\big],
# \end{aligned}
# \tag{10}
# $$
#
# with averages in $|\psi_0\rangle$. The $U_j$ contain the signal, and **the paper assumes that $Q$ does not depend on
# it.** That holds for our beam, since a phase shift moves no photon. It also holds for a mirror on a linear spring,
# since a force then shifts $\tilde q_j$ by a mere number. Laser light has independent Poisson photon numbers, so
# $Q = 4\mathcal N\delta t\,I$.
#
# ### Extended convexity
#
# The method of *extended convexity* ([Alipour and Rezakhani, 2015](#cite-alipour2015); [Ng et al., 2016](#cite-ng2016)) bounds the information in a mixture.
# Write $X = gW$ for any invertible matrix $g(\theta)$, and suppose that a demon tells us $W$. That can
# only help. We then learn about $\theta$ in two ways, which add.
#
# 1. **From the probe.** At fixed $W$ the state is pure, and the signal changes as $\dot X = hX$ with
#    $h = \dot gg^{-1}$. The information of that pure state is $\dot X^\top Q\dot X$.
# 2. **From $W$ itself.** It is Gaussian with covariance $R = g^{-1}\Gamma g^{-\top}$, so [(2)](#eq-j-hom) applies.
#
# Average the first over $W$, and add the second:
#
# <a id="eq-extended-convexity"></a>
# $$
# \begin{aligned}
# J \le {}&\operatorname{tr}\big(Qh\Gamma h^\top\big)\\
# &+ \tfrac12\operatorname{tr}\Big(\big[\Gamma^{-1}(\dot\Gamma - h\Gamma - \Gamma h^\top)\big]^2\Big) .
# \end{aligned}
# \tag{11}
# $$
#
# <details>
# <summary>The first term: the information of a pure state</summary>
#
# The quantum Fisher information is $\operatorname{tr}\rho\,\mathcal S^2$, where the quantum score $\mathcal S$ (the symmetric
# logarithmic derivative) solves $\dot\rho = \tfrac12(\rho\mathcal S+\mathcal S\rho)$. A pure state has $\rho = \rho^2$, and
# differentiating that shows $\mathcal S = 2\dot\rho$. So its information is
#
# $$
# 4\big(\langle\dot\psi|\dot\psi\rangle-|\langle\psi|\dot\psi\rangle|^2\big).
# $$
#
# Now differentiate [(9)](#eq-evolution). To first order in $\delta t$, and exactly if $H_j$ commutes with $q_j$, each factor
# has $\dot U_j = i\,\delta t\,\dot X(t_j)\,q_jU_j$. Moving $q_j$ to the right of all the factors turns it into $\tilde q_j$:
#
# $$
# |\dot\psi\rangle = i\,U_M\cdots U_1\sum_j\delta t\,\dot X(t_j)\,\tilde q_j|\psi_0\rangle .
# $$
#
# The information is four times the variance of that sum, which is $\dot X^\top Q\dot X = X^\top h^\top QhX$. If $Q$ does not
# depend on $X$, the average replaces $XX^\top$ by $\Gamma$, and gives $\operatorname{tr}(Qh\Gamma h^\top)$.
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
# In $\tfrac12\operatorname{tr}[(R^{-1}\dot R)^2]$ the outer factors cancel, so only $h$ is left of $g$. Multiplying out the
# square gives the paper's (2.45).
#
# </details>
#
# ### The best bound
#
# The bound [(11)](#eq-extended-convexity) holds for every $h$, so we take the best. The gradient vanishes when
#
# <a id="eq-optimal-h"></a>
# $$
# Qh\Gamma + h^\top + \Gamma^{-1}h\Gamma = \Gamma^{-1}\dot\Gamma .
# \tag{12}
# $$
#
# The paper solves this as $M^2$ linear equations. With that $h$, and $\gamma = \Gamma^{-1}\dot\Gamma$, the bound becomes
# $J^\text{EC} = \operatorname{tr}(\gamma^2/2-h^\top\gamma)$.

# %% tags=["remove-input"]
book.listing(paper.optimal_h, paper.extended_convexity)

# %% [markdown]
# There is also a shorter way, which the paper does not take. The probe can be absorbed into the
# signal, by replacing $\Gamma$ with $\Gamma_Q = Q^{1/2}\Gamma Q^{1/2}$. In the eigenbasis of $\Gamma_Q$, with eigenvalues $\phi_j$,
# the bound splits into one small quadratic for each pair $(j,k)$. Their minima add up to
#
# <a id="eq-quantum-bound"></a>
# $$
# J^\text{EC} = \sum_{j,k}\frac{(\dot\Gamma_Q)_{jk}^2}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \tag{13}
# $$
#
# <details>
# <summary>The change of variables, and the small quadratics</summary>
#
# Measure the signal as $Q^{1/2}X$. Its covariance is $\Gamma_Q$, and $h$ becomes $h_Q = Q^{1/2}hQ^{-1/2}$, which is just as free
# as $h$. (A singular $Q$ follows as a limit.) The first term of [(11)](#eq-extended-convexity) is then
# $\operatorname{tr}(h_Q\Gamma_Qh_Q^\top)$. The second is the information in $W$, which has not changed, so it keeps its form. We
# have the same problem with $Q = I$, and a rotation makes $\Gamma_Q$ diagonal.
#
# Drop the subscript $Q$. For $j<k$, the entries $h_{jk}$ and $h_{kj}$ appear only in
#
# $$
# h_{jk}^2\phi_k+h_{kj}^2\phi_j+\frac{(\dot\Gamma_{jk}-h_{jk}\phi_k-h_{kj}\phi_j)^2}{\phi_j\phi_k}.
# $$
#
# This is the energy of three springs in series, with compliances $\phi_k$, $\phi_j$ and $\phi_j\phi_k$, stretched by
# $\dot\Gamma_{jk}$ in all. Compliances add, so the least energy is $\dot\Gamma_{jk}^2/(\phi_j\phi_k+\phi_j+\phi_k)$. A diagonal entry
# gives half of that, and the sum over all $j$ and $k$ counts each pair twice.
#
# </details>
#
# For laser light and $\Gamma = \theta F$, the best $h$ is $(2I+\Gamma_Q)^{-1}/\theta$, and only the terms $j = k$ survive:
#
# <a id="eq-j-ec"></a>
# $$
# J^\text{EC} = \frac{1}{2\theta^2}\operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{14}
# $$

# %% tags=["remove-input"]
book.listing(paper.quantum_limit)

# %%
J_EC = paper.quantum_limit(theta, flux, T, dt)
print(f"J_hom = {J_hom:.4g}, J_Stein = {J_stein:.4g}, J_EC = {J_EC:.4g}")

# %% [markdown]
# In a long record the eigenvalues of $\theta F\delta t$ become $S_X(\omega_m)$, and this turns into
# [(6)](#eq-j-count-long). **At long times, no measurement of this light beats spectral photon counting.** At finite
# times we have a sandwich, $J^\text{Stein}\le J^\text{count}\le J^\text{EC}$, and
# [the next chapter](#chapters/fisher) asks how thin it is.
#
# ## Several parameters
#
# With unknowns $\theta_\mu$, the information is the covariance matrix of the scores, and its inverse bounds the
# covariance of unbiased estimates. Every result above is quadratic in the derivative, and holds along any
# direction in the space of parameters. So each square becomes a product, with $\partial_\mu = \partial/\partial\theta_\mu$:
#
# <a id="eq-j-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\mu\nu} &= \tfrac12\operatorname{tr}\big(\Sigma^{-1}\partial_\mu\Sigma\;\Sigma^{-1}\partial_\nu\Sigma\big),\\
# J^\text{Stein}_{\mu\nu} &= \sum_{m,n}\partial_\mu\mathbb E[L_m]\,(E^{-1})_{mn}\,\partial_\nu\mathbb E[L_n],\\
# J^\text{EC}_{\mu\nu} &= \sum_{j,k}\frac{(\partial_\mu\Gamma_Q)_{jk}\,(\partial_\nu\Gamma_Q)_{jk}}{2(\phi_j\phi_k+\phi_j+\phi_k)} .
# \end{aligned}
# \tag{15}
# $$
#
# At long times, with $x = 2\mathcal NS_X(\omega)$,
#
# <a id="eq-j-long-matrix"></a>
# $$
# \begin{aligned}
# J^\text{hom}_{\text{long},\mu\nu} &= \frac T{4\pi}\int\Big(\frac{2x}{1+2x}\Big)^2\,\frac{\partial_\mu x\;\partial_\nu x}{x^2}\,d\omega,\\
# J^\text{count}_{\text{long},\mu\nu} &= \frac T{4\pi}\int\frac x{1+x}\,\frac{\partial_\mu x\;\partial_\nu x}{x^2}\,d\omega ,
# \end{aligned}
# \tag{16}
# $$
#
# and the second is again the quantum limit. The paper writes the finite-time limit in another form. It solves
# [(12)](#eq-optimal-h) for each parameter, to get $h_\mu$, and then
#
# <a id="eq-paper-ec-matrix"></a>
# $$
# \begin{aligned}
# J^\text{EC}_{\mu\nu} = \tfrac12\operatorname{tr}\big[&\Gamma^{-1}\partial_\mu\Gamma\;\Gamma^{-1}\partial_\nu\Gamma\\
# &-h_\mu^\top\Gamma^{-1}\partial_\nu\Gamma-h_\nu^\top\Gamma^{-1}\partial_\mu\Gamma\big].
# \end{aligned}
# \tag{17}
# $$
#
# Let us try both forms for the variance and the decay rate together. A random positive matrix $Q$ stands for an
# arbitrary probe.

# %% tags=["hide-input"]
Gamma = paper.covariance(theta=1, T=2, dt=0.25)
Gamma_dots = [Gamma, Gamma * np.log(Gamma)]  # in the variance, and in the rate
root = rng.normal(size=Gamma.shape)
Q = root @ root.T

gammas = [np.linalg.solve(Gamma, Gamma_dot) for Gamma_dot in Gamma_dots]
hs = [paper.optimal_h(Gamma, Gamma_dot, Q) for Gamma_dot in Gamma_dots]
products = np.array([[np.trace(a @ b) for b in gammas] for a in gammas])
mixed = np.array([[np.trace(h.T @ gamma) for gamma in gammas] for h in hs])
long_way = (products - mixed - mixed.T) / 2
short_way = ns.dense.quantum_bound(Gamma, Gamma_dots, Q)


def bound(h):
    hidden = np.linalg.solve(Gamma, Gamma_dots[0] - h @ Gamma - Gamma @ h.T)
    return np.trace(Q @ h @ Gamma @ h.T) + np.trace(hidden @ hidden) / 2


best = paper.extended_convexity(Gamma, Gamma_dots[0], Q)
others = [bound(hs[0] + 0.01 * rng.normal(size=Q.shape)) for _ in range(1000)]
say(
    f"""
    The two matrices {book.agreement(short_way, long_way, 1e-10)}. For the variance the bound is
    {number(best, 4)}, and of {len(others):,} nearby choices of $h$,
    {sum(other > best for other in others):,} give a looser one.
    """
)

# %% [markdown]
# ## Exercises
#
# **1.** Show that a weak signal's counting information $\theta^2J$ is the mean number of photons
# detected. Why does the spectrometer then hardly matter?
#
# <details>
# <summary>Solution</summary>
#
# For small $C$, [(6)](#eq-j-count-long) gives $\theta^2J = CT/8 = \mathcal N\theta T$, which is the mean of
# $\sum_j\mathcal N\delta t\,X(t_j)^2$. Photons are so rare that their total is Poisson, and a Poisson
# count whose mean is proportional to $\theta$ has $\theta^2J$ equal to that mean. One detector would do. The spectrometer earns
# its keep when modes hold several photons, when there are dark counts, or when the spectrum's shape
# is wanted.
#
# </details>
#
# **2.** Evaluate [(11)](#eq-extended-convexity) for $h = 0$ and for $h = I/(2\theta)$. What does the demon
# reveal in each case?
#
# <details>
# <summary>Solution</summary>
#
# With $h = 0$ the demon reveals $X$ itself, and the bound is $M/(2\theta^2)$: the information in $M$
# noiseless samples. With $h = I/(2\theta)$ it reveals $X/\sqrt\theta$, which says nothing about
# $\theta$, and the bound is $\mathcal NT/\theta$: the mean photon number over $\theta^2$. The optimal $h$
# chooses between the two for each eigenmode, according to its brightness.
#
# </details>

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of its repository. Then edit the
# first code cell, and run all cells.
#
# ### References
#
# - <a id="cite-alipour2015"></a>Alipour and Rezakhani (2015). *Extended convexity of quantum Fisher information in quantum metrology*. Phys. Rev. A **91**, 042104. [arXiv:1403.8033](https://arxiv.org/abs/1403.8033).
# - <a id="cite-ng2016"></a>Ng, Ang, Wheatley, Yonezawa, Furusawa, Huntington and Tsang (2016). *Spectrum analysis with quantum dynamical systems*. Phys. Rev. A **93**, 042121. [arXiv:1603.02137](https://arxiv.org/abs/1603.02137).
# - <a id="cite-stein2014"></a>Stein, Mezghani and Nossek (2014). *A lower bound for the Fisher information measure*. IEEE Signal Process. Lett. **21**, 796. [arXiv:1306.2607](https://arxiv.org/abs/1306.2607).

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/index",
    "chapters/errata",
    "chapters/rescaling",
    "chapters/maximum_likelihood/one-trial",
    "chapters/squeezing",
    "chapters/fisher",
)
