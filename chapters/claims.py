# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#     last_agreed:
#       cells: c3748162a322
#       format: 1
#       notes: 00387d63ee8d
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The paper's claims
#
# Where does each of the paper's statements hold? We give each one a numerical test, and run that
# test over a range of signal-to-noise ratios $C$ and observation times $T$.

# %% tags=["parameters"]
snrs = [0.01, 0.1, 1, 10]  # signal-to-noise ratios C; the informations get more
durations = [10, 100, 1e3, 1e4, 1e5, 1e6, 1e7]  # times T of the simulations
dt = 0.01  # time between samples
trials = 5000  # simulated experiments at each point
seed = 0  # seed of the random numbers

# %% tags=["remove-input"]
# Import the library, and check the parameters.
import numpy as np

import noisespec as ns
from noisespec import book
from noisespec.book import number, percent, say

snrs, durations, dt, trials, seed = book.check(
    "claims", snrs=snrs, durations=durations, dt=dt, trials=trials, seed=seed
)

# %% tags=["hide-input"]
# Fig. 1's ratios, on a wide grid of our own, to which your values of C are added.
SCAN = [float(f"{digit}e{power}") for power in range(-3, 3) for digit in (1, 2, 5)]
TIMES = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 1e3, 1e6]
scanned_snrs = sorted({*SCAN, 1000, *snrs})

rows = []
for snr in scanned_snrs:
    # A strong signal is visible up to the frequency √C, and the step must resolve that.
    step = min(dt, TIMES[0], 0.1 / np.sqrt(snr))
    for duration in TIMES:
        e = ns.Experiment.from_snr(snr, duration, step)
        homodyne = ns.fisher.homodyne(e)  # Eq. (2.4)
        stein = ns.fisher.counting_bound(e)  # Eq. (2.19)
        quantum = ns.fisher.quantum_limit(e)  # Eq. (2.59)
        row = {"snr": snr, "duration": duration, "dt": step}
        row["homodyne_over_long"] = homodyne / ns.splot.homodyne(e)  # panel (a)
        row["stein_over_long"] = stein / ns.splot.counting(e)  # (b)
        row["quantum_over_long"] = quantum / ns.splot.quantum_limit(e)  # (c)
        row["homodyne_over_quantum"] = homodyne / quantum  # (d)
        row["stein_over_quantum"] = stein / quantum  # (e)
        row["stein_over_homodyne"] = stein / homodyne  # (f)
        rows.append(row)

ratios = book.publish("claims_information", rows)


# %% tags=["hide-input"]
# Fig. 2's errors, at your values of C and T. The true variance is 1.
def relative_error_of_mse(run):
    """Few trials can miss the rare large errors, so we never go below a Gaussian's."""
    squares = (run.estimates - 1) ** 2
    spread = max(squares.std(ddof=1) / squares.mean(), np.sqrt(2))
    return spread / np.sqrt(squares.size)


points = [(snr, duration) for snr in snrs for duration in durations]
experiments = [ns.Experiment.from_snr(*point, dt) for point in points]
homodyne_runs = ns.sweep(experiments, "homodyne", trials, seed)
counting_runs = ns.sweep(experiments, "counting", trials, seed)

rows = []
for (snr, duration), *runs in zip(points, homodyne_runs, counting_runs, strict=True):
    homodyne_run, counting_run = runs
    row = {"snr": snr, "duration": duration, "information": 1 / homodyne_run.bound}
    for run in runs:
        row[f"{run.readout}_mse"] = run.mse
        row[f"{run.readout}_efficiency"] = run.efficiency  # bound / MSE
        row[f"{run.readout}_noise"] = relative_error_of_mse(run)
    row["bias_share"] = homodyne_run.bias_share  # bias² / MSE
    row["too_few_photons"] = book.too_few_photons(counting_run.experiment, trials)
    rows.append(row)

errors = book.publish("claims_errors", rows, dt=dt, trials=trials, seed=seed)

# %% tags=["hide-input"]
# The paper's words, as numbers. These are our choices, and each serves every claim.
WEAK = 0.1  # C ≪ 1, or "low C", is at most this
LONG = 5  # "beyond T ≈ 5", which is also where we take Fig. 2 to begin
CLOSE = 0.15  # "adequate", "close" or "≈": two informations differ by less than this
CONVERGED = 0.02  # a limit has been reached, to within this
SUPERIOR = 2  # one readout is "superior" by at least this factor
SLIGHT = 1.5  # an MSE differs "slightly" from its bound by less than this factor
HIGH_BIAS = 0.1  # a bias is "relatively high" if it is this share of the MSE
SIGMAS = 4  # standard errors that we allow a simulation


def outcome(claim, point, passes, in_regime=True):
    """A row of the main table: one claim, tested at one point."""
    row = {"claim": claim, "snr": point["snr"], "duration": None, "information": None}
    return row | dict(point) | {"in_regime": bool(in_regime), "passes": bool(passes)}


def turns(curve):
    """How often a curve changes direction. Steps below 0.1% do not count."""
    steps = np.diff(np.log(curve))
    return np.count_nonzero(np.diff(np.sign(steps[abs(steps) > 0.001])))


# %% tags=["hide-input"]
# The tests of Section III A, each at every C of the wide grid.
OVER_LONG = ["homodyne_over_long", "stein_over_long", "quantum_over_long"]

tests = []
for snr in scanned_snrs:
    curve = ratios[ratios.snr == snr]
    over_long = [curve[column] for column in OVER_LONG]
    departure = abs(np.array(over_long) - 1).max(axis=0)  # the largest, at each T

    e = ns.Experiment.from_snr(snr, duration=100, dt=dt)
    limits = (ns.splot.homodyne, ns.splot.counting)
    integrals = [limit(e, method="integral") / limit(e) for limit in limits]
    long_time_lead = ns.splot.counting(e) / ns.splot.homodyne(e)

    at_any_snr = {
        "closed_forms": np.allclose(integrals, 1, rtol=1e-9, atol=0),
        "informations_converge": departure[-1] < CONVERGED,
        "informations_smooth": max(turns(ratio) for ratio in over_long) <= 1,
        "limits_adequate": departure[curve.duration >= LONG].max() < CLOSE,
        "bounds_close": curve.stein_over_quantum.min() > 1 - CLOSE,
    }
    for_weak_signals = {
        "lead_is_1_over_c": abs(snr * long_time_lead - 1) < CLOSE,
        "homodyne_suboptimal": curve.homodyne_over_quantum.max() < 1 / SUPERIOR,
        "more_information": curve.stein_over_homodyne.min() > SUPERIOR,
    }
    for claim, passes in at_any_snr.items():
        tests.append(outcome(claim, {"snr": snr}, passes))
    for claim, passes in for_weak_signals.items():
        tests.append(outcome(claim, {"snr": snr}, passes, in_regime=snr <= WEAK))

# %% tags=["hide-input"]
# The tests of Section III B, each at every simulated point that can decide it.
decisive = errors[(errors.duration >= LONG) & ~errors.too_few_photons]
for row in decisive:
    point = {"snr": row.snr, "duration": row.duration, "information": row.information}
    # We compare logarithms, so a relative error is a distance.
    homodyne = np.log(row.homodyne_efficiency)
    counting = np.log(row.counting_efficiency)
    noise = SIGMAS * np.array([row.homodyne_noise, row.counting_noise])
    noise_of_ratio = np.hypot(*noise)

    # How far each MSE, and their ratio, is from its bound, beyond its noise.
    excess = max(abs(np.array([homodyne, counting])) - noise)
    excess_of_ratio = abs(homodyne - counting) - noise_of_ratio
    near = max(excess, excess_of_ratio) < np.log(SLIGHT)
    tests.append(outcome("errors_near_bounds", point, near))

    if row.duration >= 1000 and row.information >= 10:  # long, and precise
        tests.append(outcome("errors_converge", point, excess < CONVERGED))
    if homodyne > noise[0]:  # the bound is clearly beaten
        high = row.bias_share > HIGH_BIAS
        tests.append(outcome("bias_high", point, high, in_regime=row.snr <= WEAK))

    lead = np.log(row.homodyne_mse / row.counting_mse)
    superior = lead + noise_of_ratio > np.log(SUPERIOR)
    tests.append(outcome("smaller_error", point, superior, in_regime=row.snr <= WEAK))

# %% tags=["hide-input"]
# Smooth errors have no plateau and no sudden drop: from each time to the next, each
# MSE falls faster than T^(-1/2), and more slowly than T^(-3/2).
for earlier, later in zip(decisive, decisive[1:], strict=False):
    if earlier.snr == later.snr:
        stretch = np.log(later.duration / earlier.duration)
        smooth = True
        for readout in ("homodyne", "counting"):
            fall = np.log(earlier[f"{readout}_mse"] / later[f"{readout}_mse"])
            noise = np.hypot(earlier[f"{readout}_noise"], later[f"{readout}_noise"])
            smooth &= abs(fall - stretch) < stretch / 2 + SIGMAS * noise
        point = {"snr": later.snr, "duration": later.duration}
        tests.append(outcome("errors_smooth", point, smooth))

# Appendix A: the same C and the same random numbers, at two variances.
for snr in snrs:
    relative_mses = []
    for variance in (1, 0.001):
        flux = snr / (8 * variance)
        e = ns.Experiment(ns.OrnsteinUhlenbeck(variance), flux, 200 * dt, dt)
        run = ns.monte_carlo(e, "homodyne", 20, seed, engine="direct")
        relative_mses.append(run.mse / variance**2)
    same = np.isclose(*relative_mses, rtol=1e-6, atol=0)
    point = {"snr": snr, "duration": e.duration}
    tests.append(outcome("errors_rescale", point, same))

outcomes = book.publish("claims", tests, dt=dt, trials=trials, seed=seed)

# %% tags=["hide-input"]
# The paper does not say which spectrum its likelihoods use. So far we have fitted that
# of the sampled signal. Here is the other reading, at the last point that was simulated.
last = experiments[-1]
rows = []
if not book.too_few_photons(last, trials):
    other_run = ns.monte_carlo(last, "counting", trials, seed, spectrum="continuous")
    for run in (counting_runs[-1], other_run):
        rows.append(
            {"spectrum": run.spectrum, "estimator_efficiency": run.efficiency}
        )

settings = dict(snr=snrs[-1], duration=durations[-1], dt=dt, trials=trials, seed=seed)
spectra = book.publish("claims_spectrum", rows, **settings)


# %% tags=["remove-input"]
# Name the claims.
NAMES = {
    "closed_forms": "The long-time integrals give (3.3) and (3.4)",
    "lead_is_1_over_c": "Counting has $1/C$ times the information",
    "informations_converge": "The informations reach their limits",
    "informations_smooth": "The informations do so smoothly",
    "limits_adequate": "The limits are adequate from $T$ = 5",
    "homodyne_suboptimal": "Homodyne is far from the quantum limit",
    "bounds_close": "Stein's bound is close to the quantum limit",
    "more_information": "Counting has far more information",
    "errors_converge": "The errors reach their bounds",
    "errors_smooth": "The errors do so smoothly",
    "smaller_error": "Counting has a far smaller error",
    "errors_rescale": r"The errors scale as $\theta^2$",
    "errors_near_bounds": "The errors are never far from the bounds",
    "bias_high": "Bias is high where the bound is beaten",
}
# These depend on the information θ²J, and not on C alone.
BY_INFORMATION = ("errors_near_bounds", "bias_high")


# %% tags=["remove-input"]
# Word a claim's verdict and its range, from its rows of the main table.
def verdict(rows):
    passes = rows.passes[rows.in_regime]
    if not len(passes):
        return "Not tested"
    if passes.all():
        return "Holds"
    return "Holds in part" if passes.any() else "Fails"


def where(rows, claim):
    """The widest unbroken range in which the test passes, and that in which it fails."""
    if not len(rows):
        return "No point of this grid can decide it."
    symbol, values, digits = "$C$", rows.snr, None
    if claim in BY_INFORMATION:
        symbol, values, digits = r"$\theta^2J$", rows.information, 2
    failing = values[~rows.passes]
    if not len(failing):
        return f"The test passes for {symbol} = {book.span(values, digits)}."
    between = (values >= failing.min()) & (values <= failing.max())
    fails = "fails at some points with" if rows.passes[between].any() else "fails for"
    fails += f" {symbol} = {book.span(failing, digits)}"
    below = values[values < failing.min()]
    above = values[values > failing.max()]
    if not len(below) + len(above):
        return f"The test {fails}."
    passing = book.span(max(below, above, key=len), digits)
    return f"The test passes for {symbol} = {passing}, and {fails}."


def report(outcomes, descriptions):
    """A table of the claims, from each one's place in the paper and our test of it."""
    table = []
    for claim, (place, test) in descriptions.items():
        rows = outcomes[outcomes.claim == claim]
        result = f"**{verdict(rows)}.** {where(rows, claim)}"
        table.append([f"**{NAMES[claim]}.** {place}.", test, result])
    book.table(
        ["The claim, its place and regime", "Our test", "Where it holds"], table
    )


# %% tags=["remove-input"]
# Say the answer.
verdicts = {claim: verdict(outcomes[outcomes.claim == claim]) for claim in NAMES}
CONCLUSION = (
    "informations_converge",
    "more_information",
    "errors_converge",
    "smaller_error",
)
found = {verdicts[claim] for claim in CONCLUSION}

# A downloaded home page may ask this chapter for the next two names.
none_fails = found <= {"Holds", "Not tested"} and "Fails" not in verdicts.values()
if not none_fails:
    tally = "**On this grid, not all of the paper's conclusions stand.**"
elif "Not tested" in found:
    tally = """**The paper's conclusion stands, as far as this grid can test it.** For a weak signal
    counting has far more information at every observation time. Your simulations do not test all
    that the paper says about the errors."""
else:
    tally = """**The paper's conclusion stands.** For a weak signal, counting has far more
    information and a far smaller error at every observation time that we tried, and the results
    approach their long-time limits."""
say(tally)

for word, lead in (("Holds in part", "hold only in a range"), ("Fails", "fail")):
    if claims := [claim for claim in NAMES if verdicts[claim] == word]:
        say(f"These statements {lead}:")
        ranges = [where(outcomes[outcomes.claim == claim], claim) for claim in claims]
        book.table(
            ["Claim", "Range"], zip(map(NAMES.get, claims), ranges, strict=True)
        )
say(
    r"""
    Here $\theta^2J$ is the long-time information of the homodyne record, for a true variance
    $\theta$. A record with $\theta^2J<1$ measures nothing: its bound on the error is larger than
    $\theta$ itself.
    """
)

# %% tags=["hide-input", "drawing"]
# Draw where each claim's test passes.
PASS = {"marker": "o", "color": book.colour(1)["color"]}
FAIL = {"marker": "x", "color": book.colour(0)["color"]}
by_snr = [claim for claim in NAMES if claim not in BY_INFORMATION]

figure, (snr_panel, information_panel) = book.panels(
    2, 1, 5.4, height_ratios=(12, 2.4)
)
for panel, claims, column in (
    (snr_panel, by_snr, "snr"),
    (information_panel, BY_INFORMATION, "information"),
):
    for line, claim in enumerate(claims):
        rows = outcomes[outcomes.claim == claim]
        for passes, style in ((True, PASS), (False, FAIL)):
            for in_regime, alpha in ((True, 1), (False, 0.35)):
                chosen = (rows.passes == passes) & (rows.in_regime == in_regime)
                x = np.unique(rows[column][chosen].astype(float))
                label = f"_{claim}, passes = {passes}"
                panel.plot(
                    x, [line] * len(x), ls="", ms=5, alpha=alpha, label=label, **style
                )
    panel.set_yticks(range(len(claims)), [NAMES[claim] for claim in claims])
    panel.set(xscale="log", ylim=(len(claims) - 0.4, -0.6))
    panel.grid(axis="y", color="0.92")
    panel.set_axisbelow(True)
snr_panel.set_xlabel("signal-to-noise ratio $C$")
information_panel.set_xlabel(r"homodyne information $\theta^2J$")
if not len(decisive):
    information_panel.set_xlim(0.01, 100)

key = {"passes": PASS | {"ls": ""}, "fails": FAIL | {"ls": ""}}
book.legend(figure, extra=key)
caption = """Where each claim's test passes. Pale marks lie outside the regime for which the paper
makes the claim, and do not count for or against it. In (a), a claim about the errors has a mark for
each simulated time, so one value of $C$ can have both marks."""
book.show(
    figure,
    "claims",
    caption,
    "A row of dots and crosses for each of the paper's claims.",
)

# %% [markdown]
# ## Information
#
# These claims are in Section III A of the paper, and concern
# [Fig. 1](#chapters/fisher/fig-1-remade). All our tests use the
# [corrected equations](#chapters/errata).


# %% tags=["remove-input"]
# Tabulate the claims about information.
within = f"within {percent(CLOSE)}"
descriptions = {
    "closed_forms": ("Below (3.2), for any $C$", "They agree to nine digits."),
    "lead_is_1_over_c": (
        r"Below (3.4), for $C\ll1$",
        f"The ratio is {within} of it.",
    ),
    "informations_converge": (
        "Abstract and Fig. 1(a–c), for any $C$",
        f"All three are within {CONVERGED:.0%} at $T$ = {number(TIMES[-1], None)}.",
    ),
    "informations_smooth": (
        "Abstract and Fig. 1(a–c), for any $C$",
        "No curve in those panels changes direction more than once.",
    ),
    "limits_adequate": ("Fig. 1(a–c), for any $C$", f"All three stay {within}."),
    "homodyne_suboptimal": (
        "Fig. 1(d), for low $C$",
        f"The limit is over {SUPERIOR} times as high, at every $T$.",
    ),
    "bounds_close": ("Fig. 1(e), for any $C$", f"They are {within} at every $T$."),
    "more_information": (
        "Abstract and Fig. 1(f), for low $C$",
        f"Stein's bound is over {SUPERIOR} times the homodyne information, at every $T$.",
    ),
}
report(outcomes, descriptions)

# %% [markdown]
# ## Estimation
#
# These claims are in Section III B, and concern
# [Fig. 2](#chapters/maximum_likelihood/fig-2-remade). The error is the mean-square error (MSE) of
# the maximum-likelihood estimate, and its bound is the long-time Cramér–Rao bound.

# %% tags=["remove-input"]
# Tabulate the claims about the errors.
descriptions = {
    "errors_converge": (
        "Abstract and Fig. 2(b, e), for long times",
        rf"Both are within {CONVERGED:.0%} wherever $T\ge1000$ and $\theta^2J\ge10$.",
    ),
    "errors_smooth": (
        "Abstract and Fig. 2(a, d), for any $C$",
        "From each time to the next, both fall at a rate between $T^{-1/2}$ and $T^{-3/2}$.",
    ),
    "errors_near_bounds": (
        "Fig. 2(a, b, d, f), for any $C$ and $T$",
        f"Each error, and their ratio, is within a factor of {SLIGHT} of what the bounds give.",
    ),
    "bias_high": (
        "Fig. 2(c), for low $C$ and intermediate $T$",
        f"Where homodyne detection beats its bound, bias is over {HIGH_BIAS:.0%} of the MSE.",
    ),
    "smaller_error": (
        "Conclusion and Fig. 2(f), for low $C$",
        f"The homodyne error is over {SUPERIOR} times as large, at every $T$.",
    ),
    "errors_rescale": (
        "Appendix A, at a fixed $C$",
        r"The relative error is the same at $\theta = 1$ and at $\theta = 0.001$.",
    ),
}
report(outcomes, descriptions)

# %% tags=["remove-input"]
# Say how far the bound is beaten, and how large the bias is there.
text = r"""**How far is the bound beaten?** The paper says in three ways that the errors are never
far from the bounds. The one effect that limits all three statements is that homodyne detection can
beat its bound. We measure it by the *efficiency*, which is the bound divided by the MSE."""
long_enough = errors[errors.duration >= LONG]
for chosen, records in (
    (long_enough.information >= 1, r"measure something, $\theta^2J\ge1$"),
    (long_enough.information < 1, r"measure nothing, $\theta^2J<1$"),
):
    if chosen.any():
        highest = number(long_enough.homodyne_efficiency[chosen].max(), 2)
        text += (
            f" In the records that {records}, the highest efficiency is {highest}."
        )
say(
    f"""{text} [A simple model](#chapters/maximum_likelihood/beating-the-bound) explains why it
    tends to 2 in long records that hold ever less information."""
)

beaten = long_enough[
    np.log(long_enough.homodyne_efficiency) > SIGMAS * long_enough.homodyne_noise
]
if len(beaten):
    least = beaten[beaten.bias_share.argmin()]
    say(
        f"""
        **Is the bias high there?** Of the points that beat the bound, the one with the least bias
        has $C$ = {number(least.snr, None)} and $T$ = {number(least.duration, None)}. Its efficiency
        is {least.homodyne_efficiency:.2f}, and bias makes up {percent(least.bias_share, 1)} of its
        MSE. Bias is still the cause, as the paper says. But what lowers the error is how fast the
        bias falls as the true variance grows, and not how large the bias is.
        """
    )

# %% tags=["remove-input"]
# Say what the choice of spectrum does.
text = """**Which spectrum is fitted?** A likelihood needs the signal's spectrum, and
[the paper does not say](#chapters/errata/which-spectrum-is-fitted) which it uses. We use the
spectrum of the sampled signal. The other reading is the continuous formula (3.1), which leaves a
small bias that no observation time removes. With that reading, the errors do not reach their bounds
in a very long record."""
if len(spectra):
    sampled, continuous = spectra
    text += f""" At $C$ = {number(sampled.snr, None)} and $T$ = {number(sampled.duration, None)},
    counting has an efficiency of {number(sampled.estimator_efficiency, 2)} with the sampled
    spectrum, and {number(continuous.estimator_efficiency, 2)} with the continuous one."""
say(text)

# %% [markdown]
# ## How we test
#
# The paper's claims are in words, so the thresholds are ours. We had the captions of its figures,
# and not the figures, so the grid of $C$ and $T$ is ours too. "For any $C$" means that the paper
# states no condition, and not that it tried every $C$. So where a claim *holds in part*, the
# paper's own points may all lie in the part where it holds.
#
# A claim *holds* if its test passes at every point in the regime that the paper states for it, and
# it *fails* if the test passes at none. If the grid has no point in that regime, the claim is *not
# tested*. A simulated point fails a test only if it misses by more than its statistical noise.

# %% tags=["remove-input"]
# Say what the grid is.
text = f"""We take "low $C$" to mean $C$ of at most {WEAK}. For the informations, $C$ runs from
{book.span(scanned_snrs, None)} and $T$ from {book.span(TIMES, None)}, with a step that is `dt` or,
for a strong signal, shorter. The simulations have {trials:,} trials at each of
$C$ = {book.listed(snrs)} and $T$ = {book.listed(durations)}, and are allowed {SIGMAS} standard
errors. Those with $T$ below {LONG} test nothing, since the paper's are longer."""
if left_out := errors.too_few_photons.sum():
    text += f""" **At {left_out} of the {len(errors)} simulated points hardly any trial caught a
    photon,** and those points are left out of the tests."""
say(text)

# %% [markdown]
# ## Strong signals
#
# The paper claims its advantage for weak signals. Far outside that regime, two things change. Here
# are two examples of our own, which `snrs` and `durations` do not affect.

# %%
rows = []
for snr, duration in [(100, 5), (1000, 2)]:
    e = ns.Experiment.from_snr(snr, duration)
    row = {"snr": snr, "duration": duration, "dt": e.dt}
    row["homodyne"] = ns.fisher.homodyne(e)
    row["counting_bound"] = ns.fisher.counting_bound(e)
    row["quantum_limit"] = ns.fisher.quantum_limit(e)
    row["counting_long"] = ns.splot.counting(e)
    rows.append(row)

# The exact information of counting takes a simulation, which we run for the second.
exact = ns.fisher.counting(e, 1000, seed)
row["counting"] = exact.value
row["counting_error"] = exact.standard_error

strong = book.publish("claims_strong", rows, trials=1000, seed=seed)

# %% tags=["remove-input"]
# Say what changes for a strong signal.
bright, brighter = strong
if brighter.homodyne > brighter.counting + 3 * brighter.counting_error:
    winner = "Homodyne detection can win"
else:
    winner = "Homodyne detection does not clearly win"
say(
    f"""
    **The two bounds part.** At $C$ = {bright.snr} and $T$ = {bright.duration}, Stein's bound is
    {percent(bright.counting_bound / bright.quantum_limit)} of the quantum limit, and
    {percent(bright.counting_bound / bright.counting_long)} of its own long-time limit.
    """,
    rf"""
    **{winner}.** At $C$ = {brighter.snr} and $T$ = {brighter.duration}, it has
    $\theta^2J$ = {number(brighter.homodyne)}, and counting has
    {book.measured(brighter.counting, brighter.counting_error)}. That is counting's exact
    information, and not a bound.
    """,
)

# %% [markdown]
# Both have the same cause. A spectrometer sorts the light into Fourier modes, and in a short record
# the bright modes leak light into the faint ones. The paper could not compare the readouts here,
# since its authors knew of no way to compute the exact counting likelihood. For their signal
# [it can be computed](#chapters/exact_counting), which gives a map of where each readout wins.

# %% [markdown] tags=["remove-cell", "columns"]
# ## The tables
#
# **`claims`** has a row for each claim and each point at which it was tested. A claim about the
# informations is tested over all times at once, so its `duration` is empty.
#
# - `claim`: the claim's name in the chapter's code.
# - `information`: θ²J of homodyne detection, in the long-time limit, where the test uses it.
# - `in_regime`: whether the point lies in the regime that the paper states for the claim.
# - `passes`: whether the test passes there.
#
# **`claims_information`** has the six ratios of Fig. 1, with a row for each `snr` and `duration`.
#
# - `homodyne_over_long`, `stein_over_long`, `quantum_over_long`: the homodyne information, Stein's
#   bound and the quantum limit, each divided by its long-time limit.
# - `homodyne_over_quantum`, `stein_over_quantum`, `stein_over_homodyne`: their ratios.
#
# **`claims_errors`** has a row for each simulated `snr` and `duration`. The true variance is 1.
#
# - `information`: θ²J of homodyne detection, in the long-time limit.
# - `homodyne_mse`, `counting_mse`: the mean-square error of each readout's estimate.
# - `homodyne_efficiency`, `counting_efficiency`: the long-time bound divided by that error.
# - `homodyne_noise`, `counting_noise`: the standard error of that error, as a fraction of it.
# - `bias_share`: the squared bias of homodyne detection, divided by its mean-square error.
# - `too_few_photons`: true if hardly any trial caught a photon, so that the point tests nothing.
#
# **`claims_spectrum`** has counting at the last of those points, with a row for each reading.
#
# - `spectrum`: the spectrum that the likelihood uses, `sampled` or `continuous`.
# - `estimator_efficiency`: the long-time bound divided by the mean-square error.
#
# **`claims_strong`** has the two examples of strong signals.
#
# - `homodyne`, `counting_bound`, `quantum_limit`, `counting_long`: as in the table `fisher`.
# - `counting`, `counting_error`: the exact information of counting, and its standard error. Only
#   the second example has them.

# %% [markdown] tags=["remove-cell", "generated"]
# ## Notes
#
# This notebook is a chapter of a companion to Sui and Tsang's *Finite-time analysis*. To run it,
# install the `noisespec` library, with `pip install .` in a clone of the book's repository. Then
# edit the first code cell, and run all cells.

# %% tags=["remove-cell", "generated"]
book.see_also(
    "chapters/fisher/fig-1-remade",
    "chapters/errata",
    "chapters/maximum_likelihood/fig-2-remade",
    "chapters/maximum_likelihood/beating-the-bound",
    "chapters/errata/which-spectrum-is-fitted",
    "chapters/exact_counting",
)
