"""What each chapter asks of its parameters together, beyond each one's own form.

What is physically allowed is the library's business, so most checks build the objects that the
chapter will build. The only limits set here are on a chapter's size, and ``docs/limits.md`` states
them. A notebook from an earlier release may lack some parameters, so the checks expect gaps.
"""

from collections.abc import Callable

from .._model import checks
from .._model.catalogue import named_signal, parse_signal
from .._model.experiment import Experiment
from .._model.parameters import estimated
from .._model.sum import Sum
from .._readouts.counting import MAX_PHOTONS
from .._readouts.counting.filtered import FilteredCounter
from ._chapters import Values

STEPS = (1e-4, 1.0)  # of a simulated record, whose signal has unit rate
QUALITY_FACTORS = (10, 1e5)  # the frequency of the signals chapter's mirror, whose damping is 1
# Simulating whole records, and the exact counting likelihood, take too long beyond these.
MAX_SAMPLES = 100_000
MAX_SNR = 1000

SHAPE = ("variance", "rate", "frequency", "damping")
LIGHT = ("efficiency", "counter_efficiency", "background", "squeezing")
COUNTER = ("cavities", "offset", "linewidth", "dark_rate", "carrier")
# What the fitting chapter takes only along with a file, and the values it has without one.
WITHOUT_A_RECORD = {"readout": "homodyne", "signal": "ou", "efficiency": 1, "background": 0}
WITHOUT_A_RECORD |= dict.fromkeys(("column", "flux", "duration"))


def _grid(values: Values) -> None:
    """An experiment for each of `snrs`."""
    dt = checks.within("dt", values.get("dt") or 1, *STEPS)
    for snr in values.get("snrs", [1]):
        _light(Experiment.from_snr(snr, dt, dt, signal=values.get("signal")), values)


def _light(experiment: Experiment, values: Values) -> None:
    """The experiment with every loss, background and squeezing that is asked for."""
    experiment = experiment.replace(**{name: values[name] for name in LIGHT if name in values})
    for plural, name in (("efficiencies", "efficiency"), ("backgrounds", "background")):
        for value in values.get(plural, ()):
            experiment.replace(**{name: value})


def _photons(values: Values) -> None:
    """A simulated record of the paper's signal holds C T / 8 photons."""
    most = max(values.get("snrs", [0])) * max(values.get("durations", [0]))
    checks.within("the largest of snrs times the longest of durations", most, 0, 8 * MAX_PHOTONS)


def _moderate_signal(values: Values) -> None:
    if (strongest := max(values["snrs"])) > MAX_SNR:
        raise ValueError(f"snrs must be at most {MAX_SNR}, not {strongest:g}")


def _short_records(values: Values) -> None:
    dt = values["dt"]
    if round((longest := max(values["durations"])) / dt) > MAX_SAMPLES:
        raise ValueError(
            f"durations must be at most {MAX_SAMPLES:,} samples, which is {MAX_SAMPLES * dt:g} at "
            f"dt = {dt:g}, not {longest:g}"
        )


def _mirror(values: Values) -> None:
    if "frequency" in values:
        checks.within("frequency", values["frequency"], *QUALITY_FACTORS)


def _laboratory(values: Values) -> None:
    """The reader's own signal and beam, in an experiment of one sample."""
    shape = {name: values[name] for name in SHAPE}
    template, in_the_text = parse_signal(values["signal"])
    for name in ("variance", "rate"):  # which always have a default
        if name in in_the_text or name not in template.parameters or isinstance(template, Sum):
            del shape[name]
    signal = named_signal(values["signal"], **shape)
    estimated(signal, values.get("wrt", "variance"), values.get("unknown", ()))
    memory = signal.typical_memory()
    _light(Experiment(signal, values["flux"], memory, memory), values)


def _counter(values: Values) -> None:
    if "cavities" in values:
        counter = {name: values[name] for name in COUNTER}
        FilteredCounter(**counter | {"cavities": values["cavities"] or 0})


def _error_rates(values: Values) -> None:
    if "miss" in values:
        checks.error_rates(values["false_alarm"], values["miss"])


def _fit(values: Values) -> None:
    from .._lab.fitting.measurement import checked_selection  # only this chapter loads the fit
    from .._lab.fitting.model import checked_model

    if values["record"]:  # any experiment will do, since the signal is still to be found
        _light(Experiment.from_snr(1, 1), values)
    else:
        for name, usual in WITHOUT_A_RECORD.items():
            if values[name] != usual:
                raise ValueError(f"{name} describes your own file, so it needs record too")
        _grid(values)
    counting = values["readout"] == "counting"
    checked_model(values["signal"], values["known"], counting, photons=values["flux"])
    excluded = (values.get("exclude") or []) + (values.get("exclude_hz") or [])
    checked_selection(None, excluded, False)


# A chapter that is not listed has no such checks, and the library refuses what it must as it runs.
CHECKS: dict[str, list[Callable[[Values], None]]] = {
    "index": [_grid],
    "claims": [_grid, _photons],
    "theory": [_grid, _moderate_signal, _short_records],
    "fisher": [_grid],
    "maximum_likelihood": [_grid, _photons],
    "rescaling": [_grid, _photons],
    "errata": [_grid],
    "how_long": [_grid],
    "exact_counting": [_grid, _moderate_signal, _short_records],
    "exact_estimation": [_grid, _moderate_signal, _short_records],
    "eigenmodes": [_grid, _photons, _short_records],
    "detection": [_grid, _photons, _error_rates],
    "squeezing": [_grid, _photons],
    "signals": [_grid, _photons, _mirror],
    "planning": [_laboratory, _counter, _error_rates],
    "spectrometer": [_grid, _counter, _error_rates],
    "fitting": [_fit],
}
