# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: 7f227e4ba49c
#       format: 1
#       notes: c07ec12590d8
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theory
#
# How much can a beam of light tell us about a faint random signal that shakes its phase? This chapter mirrors
# Section II of [the paper](#cite-sui_tsang), with its equation numbers and our own derivations. We write "count" for its SPC (spectral photon
# counting), and "long" for its SPLOT (stationary process, long observation time). [Notation](#docs/notation) finds every symbol and equation.

# %% tags=["parameters", "remove-cell"]
snrs = [0.1, 10]  # signal-to-noise ratios C; the example takes the smallest
durations = [5]  # observation times T; the example takes the shortest
dt = 0.01  # time between samples
trials = 10_000  # simulated experiments in each check
seed = 0  # seed of the random numbers

# %% tags=["hide-input"]
import numpy as np

import noisespec as ns
from noisespec import book, paper
from noisespec.book import number, say

snrs, durations, dt, trials, seed = book.check(
    "theory", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% tags=["remove-input"]
C = snrs[0]
gain = paper.counting_long_time(1, C / 8, 1) / paper.homodyne_long_time(1, C / 8, 1)
say(
    f"""
    For a small signal-to-noise ratio $C$, the information of homodyne detection falls as $C^2$, and that of
    photon counting only as $C$. **In a long record at $C$ = {number(C, None)}, ideal counting measures the signal's variance
    {number(gain)} times as fast,** and no measurement of this light does better.
    """
)

# %% tags=["hide-input"]
axis = np.geomspace(min(C / 2, 1e-3), max(2 * C, 1e3), 60)
figure, (panel,) = book.panels(1, 1, height=3)
for name, label, formula in [
    ("counting", "counting, and the quantum limit", paper.counting_long_time),
    ("homodyne", "homodyne", paper.homodyne_long_time),
]:
    rates = [formula(1, c / 8, 1) for c in axis]
    panel.loglog(axis, rates, **book.colour(name), label=label)
panel.axvline(C, color="0.6", linewidth=0.8, zorder=0)
panel.set(xlabel="signal-to-noise ratio $C$", ylabel=r"information $\theta^2J/T$")
panel.legend(loc="lower right")
book.show(
    figure,
    "information_rates",
    """The information per unit time in a long record, [(3.3)](#eq-j-hom-long) and [(3.4)](#eq-j-count-long). The grey line marks our example.""",
    alt="Two information rates against C. Counting lies above homodyne detection, and the gap widens as C falls.",
)

# %% [markdown]
# ## The experiment
#
# A laser beam carries $\mathcal N$ photons per unit time. A signal $X(t)$, much smaller than a radian,
# shifts its phase. The signal is Gaussian and stationary with zero mean, so its covariance says
# everything. The paper takes the Ornstein–Uhlenbeck (OU) process, and measures time in units
# of its decay time:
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
# $S_X$ is the spectrum, and the variance $\theta$ is the unknown. We watch for a time $T$, cut into $M$ steps of
# length $\delta t$ that begin at the times $t_j$. The $M\times M$ covariance matrix of the samples is $\Gamma = \theta F$,
# where $F$ does not depend on $\theta$. One number sets the strength of the signal, its signal-to-noise ratio
#
# <a id="eq-snr"></a>
# $$
# C = 8\theta\mathcal N .
# \tag{3.2}
# $$
#
# Under each result stands its function from `paper.py`, the file that holds the whole paper. A line that begins
# with `_require` only refuses bad input.

# %% tags=["remove-input"]
book.listing(paper.covariance, paper.spectrum, paper.snr)

# %% [markdown]
# A small phase shift multiplies the beam's amplitude by $e^{iX}\approx1+iX$. Interference removes the 1, which is the
# unmodulated beam or *carrier*. What remains in each step is a faint coherent state of amplitude
# $i\sqrt{\mathcal N\delta t}\,X(t_j)$. There are two ways to read it out. A homodyne detector measures that amplitude, and gives a noisy *record* $Y(t_j)$.
# A spectrometer sorts the light by frequency, and gives a photon *count* $N_m$ in each *mode*, of frequency $\omega_m$.

# %% tags=["hide-input"]
long = min(max(durations[0], 100 / C), 100_000 * dt)  # for a dozen photons or more
e = ns.Experiment.from_snr(C, long, dt)
signal = ns.simulate(e, "signal", 1, seed)[0]
rng = np.random.default_rng([seed, 1])
record = paper.simulate_record(signal, e.flux, dt, rng)
counts = paper.simulate_counts(signal, e.flux, dt, rng)

figure, (left, right) = book.panels(1, 2, height=2.8)
t, Y, X = (each[: round(durations[0] / dt)] for each in (e.times, record, signal))
left.plot(t, Y, **book.colour("homodyne"), linewidth=0.3, label="_record")
left.plot(t, X, color="black", label="_signal")
left.set(xlabel="time $t$", ylabel=r"phase / $\sqrt{\theta}$")
highest = max(5, e.frequencies[:16].max())
lit = (counts > 0) & (e.frequencies <= highest)
omega, N = e.frequencies[lit], counts[lit]
orange = book.colour("counting")["color"]
right.vlines(omega, 0, N, color=orange, linewidth=0.8)
right.plot(omega, N, "o", color=orange, label="_counts")
right.set(xlabel=r"frequency $\omega_m$", ylabel="counts $N_m$")
right.set(xlim=(-0.03 * highest, highest), ylim=(0, 1.2 * N.max(initial=2)))
right.yaxis.get_major_locator().set_params(integer=True)
book.show(
    figure,
    "readouts",
    f"""One signal, read both ways, at $C$ = {number(C, None)} and $T$ = {number(e.duration, None)}. (a) The start of the signal, in black,
    and of its record. (b) The photons in the lowest modes. All {counts.size:,} modes together hold {counts.sum():,.0f}.""",
    alt="A signal inside its homodyne record, and the photon counts at low frequencies.",
)

# %% [markdown]
# ## Fisher information
#
# If the data have probability $P(\text{data}|\theta)$,
# the *score* is $\partial_\theta\ln P$ and the *Fisher information* $J$ is its variance. No unbiased
# estimate of $\theta$ has a variance below $1/J$: this is the Cramér–Rao bound. In a long record
# $J$ grows as $T$, so twice the information is worth twice the time.
#
# For example, count $n$ photons whose mean $\bar n = a\theta+b$ is a signal plus a known background. The count is Poisson, so
# $\ln P = n\ln\bar n-\bar n-\ln n!$ and the score is $a(n-\bar n)/\bar n$. The variance of $n$ is $\bar n$, which gives
#
# $$
# \theta^2J = \frac{(a\theta)^2}{a\theta+b}.
# $$
#
# With no background this is the number of photons: a hundred measure $\theta$ to 10%. On a large background it goes as
# the *square* of the signal, so a faint signal tells us almost nothing. We will find that counting is like the first case,
# and homodyne detection like the second.
#
# ## Homodyne detection
#
# The detector adds the vacuum's *shot noise* $Z$, which is white with covariance $\Upsilon$. So the record is Gaussian with
# covariance $\Sigma$:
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
# Up to a constant, its probability is given by
#
# <a id="eq-record-likelihood"></a>
# $$
# -\ln P = \tfrac12Y^\top\Sigma^{-1}Y+\tfrac12\ln\det\Sigma .
# \tag{2.3}
# $$
#
# With a dot for $\partial_\theta$, the score is $Y^\top KY$ less its mean, where $K = \tfrac12\Sigma^{-1}\dot\Sigma\,\Sigma^{-1}$.
# Such a quadratic form has variance $2\operatorname{tr}[(K\Sigma)^2]$. Hence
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
# A Gaussian vector of zero mean has $\mathbb E\,e^{u^\top Y} = e^{u^\top\Sigma u/2}$. Differentiate by $u_j$, $u_k$, $u_l$ and $u_m$, and
# set $u = 0$. Only the term $(u^\top\Sigma u)^2/8$ survives, and it pairs the four indices in every way:
#
# $$
# \begin{aligned}
# \mathbb E[Y_jY_kY_lY_m] = {}&\Sigma_{jk}\Sigma_{lm}+\Sigma_{jl}\Sigma_{km}\\
# &+\Sigma_{jm}\Sigma_{kl}.
# \end{aligned}
# $$
#
# Multiply by $K_{jk}K_{lm}$ and sum, to get the mean square of $Y^\top KY$. The first pairing gives its squared mean. Each of the
# others gives $\operatorname{tr}[(K\Sigma)^2]$.
#
# </details>

# %% tags=["remove-input"]
book.listing(paper.shot_noise, paper.homodyne_information)

# %% [markdown]
# Here is our example for a short record. Setting $\theta = 1$ is only
# [a choice of units](#chapters/rescaling).

# %%
theta = 1
flux = C / (8 * theta)
T = min(durations[0], 500 * dt)  # matrices of 500 rows are still quick

J_hom = paper.homodyne_information(theta, flux, T, dt)
print(f"C = {C:g} and T = {T:g} give J_hom = {J_hom:.4g}")

# %% [markdown]
# ### Long times
#
# Define the Fourier amplitudes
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
# In a long record those with $m\ge0$ are nearly independent. The *periodogram* $|\tilde Y_m|^2$ has the mean $S_Y = S_X + 1/(4\mathcal N)$:
# the signal's spectrum on a floor of shot noise. Multiplying the Gaussian densities of the amplitudes gives
# Whittle's likelihood. Up to a constant, it is
#
# <a id="eq-whittle"></a>
# $$
# -\ln P = \sum_{m\ge0} k_m\Big[\ln S_Y + \frac{|\tilde Y_m|^2}{S_Y}\Big].
# \tag{2.13†}
# $$
#
# [† The paper gives the last mode full weight](#chapters/errata/the-nyquist-mode-is-real-too)
#
# Here $S_Y$ is taken at $\omega_m$. The weight $k_m$ is 1, except that a real amplitude counts half: $k_m=\tfrac12$ for $m = 0$ and, if $M$ is
# even, for $m = M/2$. [A later chapter](#chapters/maximum_likelihood/one-trial) codes and fits this likelihood.

# %% tags=["remove-input"]
book.listing(paper.modes, paper.periodogram)

# %% [markdown]
# By [(2.4)](#eq-j-hom), each mode adds $k_m(\dot S_Y/S_Y)^2$ to the information. The modes are $2\pi/T$ apart, so the sum becomes an
# integral, which we take over both signs of $\omega$:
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
book.listing(paper.homodyne_long_time)

# %% [markdown]
# For a weak signal this is of order $C^2$. The detector must find a small change in the size of a
# noise that is there anyway.
#
# ## Spectral photon counting
#
# Now send the light through a spectrometer. Given the signal, each mode is in a coherent
# state, so its count $L_m$ is Poisson. With $\tilde X_m$ for the signal's Fourier amplitude, its mean is
#
# <a id="eq-mean-count"></a>
# $$
# \mathbb E[L_m|X] = \mathcal N|\tilde X_m|^2 .
# \tag{2.17}
# $$
#
# The two *sidebands* at $\pm\omega_m$ have the same mean, and nothing is lost by adding them: $N_m = L_m + L_{-m}$. A real mode has only one.
#
# ### Long times
#
# <a id="fig-count-distributions"></a>The mean of $N_m$ is itself random, and averaging over it gives the negative binomial law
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
# Its mean is $k_mx_m$, the paper's $\bar N_m$. For $k_m = 1$ it is the Bose–Einstein law of thermal light.
#
# <details>
# <summary>From Poisson to negative binomial</summary>
#
# Drop the index $m$. The Poisson mean $y$ is a sum of $2k$ squared Gaussians, each of variance $x/2$. So it has the gamma density
# $y^{k-1}e^{-y/x}/[(k-1)!\,x^k]$, where $(-\tfrac12)! = \sqrt\pi$. Multiply by the Poisson probability $y^ne^{-y}/n!$, and integrate:
#
# $$
# P(n) = \frac{\int_0^\infty y^{n+k-1}e^{-y(1+1/x)}\,dy}{n!\,(k-1)!\,x^k}.
# $$
#
# The integral is $(n+k-1)!\,[x/(1+x)]^{n+k}$, and the three factorials make the binomial.
#
# </details>
#
# The product over modes is the long-time likelihood of counting. Up to a constant,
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
# The score of one mode is $(N_m-k_mx_m)/[\theta(1+x_m)]$, and the variance of $N_m$ is $k_mx_m(1+x_m)$. So each mode adds
# $k_mx_m/(1+x_m)$ to $\theta^2J$, and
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
book.listing(paper.counting_long_time)

# %% [markdown]
# For a weak signal this is of order $C$, not $C^2$. **The vacuum makes a homodyne detector hiss, but it
# never makes a counter click.** That is the whole advantage.
#
# ### Finite times: Stein's bound
#
# In a finite record the modes are correlated, and the paper turns to a bound that needs only
# two moments. Write the Fourier transform as a matrix, $\tilde X = VX$, with
#
# <a id="eq-fourier-matrix"></a>
# $$
# V_{mj} = \frac{\delta t}{\sqrt T}\,e^{-i\omega_mt_j}.
# \tag{2.23†}
# $$
#
# [† The sign differs from (2.18), harmlessly](#chapters/errata/two-signs-for-one-transform)
#
# The variance of a count is the Poisson variance plus the variance of its mean. With $E$ for the covariance matrix of the counts,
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
# $G_{mn}$ is the covariance of $|\tilde X_m|^2$ and $|\tilde X_n|^2$. The moment theorem is linear in each factor, so it also holds for
# $\mathbb E[\tilde X_m\tilde X_m^*\tilde X_n\tilde X_n^*]$. The pairs are $\mathbb E[\tilde X_m\tilde X_n^*] = A_{mn}$ and
# $\mathbb E[\tilde X_m\tilde X_n] = B_{mn}$, so the three pairings give $A_{mm}A_{nn}+|B_{mn}|^2+|A_{mn}|^2$. The first is the product of
# the means, which a covariance subtracts.
#
# </details>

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
# \tag{2.19}
# $$

# %% tags=["remove-input"]
book.listing(paper.stein_bound)

# %%
J_stein = paper.stein_bound(theta, flux, T, dt)
print(f"J_Stein = {J_stein:.4g}, which is {J_stein / J_hom:.3g} times J_hom")

# %% [markdown]
# ## The quantum limit
#
# Could another measurement do better? The most that any measurement can extract from a
# state is its *quantum Fisher information*. The paper bounds it for any quantum probe, not for light alone.
#
# ### A general probe
#
# The probe starts in a state $|\psi_0\rangle$. In step $j$ it evolves under its own Hamiltonian $H_j$, and the
# signal pushes on an operator $q_j$, the *generator* (with $\hbar = 1$):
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
# [† The paper's generator is a photon number, and must be a flux](#chapters/errata/the-generator-is-a-flux)
#
# For a force on a mirror, $q_j$ is the mirror's position. For our beam $H_j = 0$, and $q_j\delta t$ is the number of
# photons in step $j$. We do not know the history $X$, so we hold the mixed state
# $\rho = \mathbb E\,|\psi\rangle\langle\psi|$.
#
# All that matters about the probe is how much its generators fluctuate in the Heisenberg picture:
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
# 2. **From $W$ itself.** It is Gaussian with covariance $R = g^{-1}\Gamma g^{-\top}$, so [(2.4)](#eq-j-hom) applies.
#
# Average the first over $W$, and add the second:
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
# The quantum Fisher information is $\operatorname{tr}\rho\,\mathcal S^2$, where the quantum score $\mathcal S$ (the symmetric
# logarithmic derivative) solves $\dot\rho = \tfrac12(\rho\mathcal S+\mathcal S\rho)$. A pure state has $\rho = \rho^2$, and
# differentiating that shows $\mathcal S = 2\dot\rho$. So its information is
#
# $$
# 4\big(\langle\dot\psi|\dot\psi\rangle-|\langle\psi|\dot\psi\rangle|^2\big).
# $$
#
# Now differentiate [(2.39, 2.40)](#eq-evolution). To first order in $\delta t$, and exactly if $H_j$ commutes with $q_j$, each factor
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
# square gives the form that the paper prints.
#
# </details>
#
# ### The best bound
#
# The bound [(2.45)](#eq-extended-convexity) holds for every $h$, so we take the best. The gradient vanishes when
#
# <a id="eq-optimal-h"></a>
# $$
# Qh\Gamma + h^\top + \Gamma^{-1}h\Gamma = \gamma ,
# \tag{2.50}
# $$
#
# where $\gamma = \Gamma^{-1}\dot\Gamma$. The paper solves this as $M^2$ linear equations. With that $h$, the bound becomes
#
# <a id="eq-best-bound"></a>
# $$
# J^\text{EC} = \operatorname{tr}(\gamma^2/2-h^\top\gamma).
# \tag{2.51}
# $$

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
# \tag{Theory 1}
# $$
#
# <details>
# <summary>The change of variables, and the small quadratics</summary>
#
# Measure the signal as $Q^{1/2}X$. Its covariance is $\Gamma_Q$, and $h$ becomes $h_Q = Q^{1/2}hQ^{-1/2}$, which is just as free
# as $h$. (A singular $Q$ follows as a limit.) The first term of [(2.45)](#eq-extended-convexity) is then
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
# J^\text{EC} = \frac{1}{2\theta^2}
# \operatorname{tr}\big[I - (I + 2\mathcal N\delta t\,\theta F)^{-1}\big].
# \tag{2.59}
# $$

# %% tags=["remove-input"]
book.listing(paper.quantum_limit)

# %%
J_EC = paper.quantum_limit(theta, flux, T, dt)
print(f"J_hom = {J_hom:.4g}, J_Stein = {J_stein:.4g}, J_EC = {J_EC:.4g}")

# %% [markdown]
# In a long record the eigenvalues of $\theta F\delta t$ become $S_X(\omega_m)$, and this turns into
# [(3.4)](#eq-j-count-long). **At long times, no measurement of this light beats ideal counting.** At finite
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
# At long times, with $x = 2\mathcal NS_X(\omega)$,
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
# and the second is again the quantum limit, the paper's (2.60). The paper writes the finite-time limit in another form. It solves
# [(2.50)](#eq-optimal-h) for each parameter, with $\gamma_\mu = \Gamma^{-1}\partial_\mu\Gamma$, to get $h_\mu$. Then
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
# These counters are ideal. Dark counts and a leaking carrier give them a background too, and can undo the advantage: see
# [what the model leaves out](#docs/limits/what-the-model-leaves-out). The paper adds that squeezed light acts as a
# larger $\mathcal N$, which needs [no loss and exact alignment](#chapters/squeezing).
#
# ### The step must be short
#
# This model takes the signal at single instants, but averages the shot noise over a whole step: that is why
# $\Upsilon$ falls as $1/\delta t$. A real detector averages the signal as well. With a long step the model keeps a weak signal that
# the detector would have averaged away, and invents information, by the factor $\delta t\coth\delta t$.
#
# <details>
# <summary>Where that factor comes from</summary>
#
# For a weak signal $\Sigma\approx\Upsilon$, so [(2.4)](#eq-j-hom) is $8\mathcal N^2\delta t^2\sum_{j,k}F_{jk}^2$. In a long record each of
# the $M = T/\delta t$ rows adds the geometric series $\sum_ne^{-2|n|\delta t} = \coth\delta t$. The result is
# $8\mathcal N^2T\,\delta t\coth\delta t$, where [(3.3)](#eq-j-hom-long) has $8\mathcal N^2T$.
#
# </details>
#
# A strong signal asks for more. It stands above the shot noise up to the frequency $\sqrt C$, and the model has no mode beyond
# $\pi/\delta t$. So **both readouts need $\delta t\sqrt{1+C}\ll1$.** Here is the homodyne information at $T = 5$, over
# [its value for a continuous record](#chapters/how_long). The paper takes $\delta t = 0.01$.


# %% tags=["hide-input"]
def excess(snr, step):
    exact = ns.continuous.homodyne(ns.Experiment.from_snr(snr, 5))
    return paper.homodyne_information(1, snr / 8, 5, step) / exact


steps = (0.01, 0.1, 1)
book.table(
    ["$C$", *(rf"$\delta t$ = {step}" for step in steps)],
    [[number(c, None), *(excess(c, s) for s in steps)] for c in (0.01, 100, 1e4)],
)

# %% [markdown]
# ## Checks
#
# On simulated data, the score must have the mean square $J^\text{hom}$, half included. The fit $D^\top E^{-1}(L-\mathbb EL)$ must
# have $J^\text{Stein}$. The table gives standard errors.

# %% tags=["hide-input"]
trials = min(trials, 100_000)  # whole records are kept in memory


def shortened(snr, duration):
    step = max(dt, min(duration / 100, 0.05))
    return ns.Experiment.from_snr(snr, min(duration, 100 * step), step)


def scores(e):
    records = ns.simulate(e, "homodyne", trials, seed)
    tried = (e.replace(signal=ns.OrnsteinUhlenbeck(v)) for v in (1.001, 0.999))
    above, below = (ns.log_likelihood(x, "homodyne", records, "exact") for x in tried)
    return (above - below) / 0.002


def fits(e):
    mean, covariance = ns.dense.count_moments(e)  # of the paired counts
    weights = np.linalg.solve(covariance, mean)  # at variance 1, D is the mean
    return (ns.simulate(e, "counting", trials, seed) - mean) @ weights


def compared(simulate, formula, e, events):
    if events < 500:
        return "too few events"
    ratios = simulate(e) ** 2 / formula(1, e.flux, e.duration, e.dt)
    mean, error = ratios.mean(), ratios.std() / np.sqrt(trials)
    verdict = "agrees" if abs(mean - 1) < 4 * error else "**disagrees**"
    return f"{book.measured(mean, error)}, {verdict}"


rows = []
for e in dict.fromkeys(shortened(c, t) for c in snrs for t in durations):
    with_photons = trials * min(e.flux * e.duration, 1)
    homodyne = compared(scores, paper.homodyne_information, e, trials)
    counting = compared(fits, paper.stein_bound, e, with_photons)
    rows.append([number(e.snr, None), number(e.duration, None), homodyne, counting])
book.table(
    ["$C$", "$T$", r"Simulated / $J^\text{hom}$", r"Simulated / $J^\text{Stein}$"],
    rows,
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
# For small $C$, [(3.4)](#eq-j-count-long) gives $\theta^2J = CT/8 = \mathcal N\theta T$, which is the mean of
# $\sum_j\mathcal N\delta t\,X(t_j)^2$. Photons are so rare that their total is Poisson, so by [our first example](#Fisher-information) it holds all that
# information. One ideal detector would do. The spectrometer earns
# its keep when modes hold several photons, when the carrier leaks, or when the spectrum's shape
# is wanted.
#
# </details>
#
# **2.** Evaluate [(2.45)](#eq-extended-convexity) for $h = 0$ and for $h = I/(2\theta)$. What does the demon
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
    "chapters/errata/the-nyquist-mode-is-real-too",
    "chapters/maximum_likelihood/one-trial",
    "chapters/errata/two-signs-for-one-transform",
    "chapters/errata/the-generator-is-a-flux",
    "chapters/fisher",
    "docs/limits/what-the-model-leaves-out",
    "chapters/squeezing",
    "chapters/how_long",
)
