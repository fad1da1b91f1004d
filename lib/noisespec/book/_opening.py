"""How a chapter opens and closes.

Its first call is `check`, which checks the parameters, shows them with the command that reruns the
page, and arranges how warnings will appear. Its last is `see_also`, which points to the other
pages. A kernel that goes on to another chapter calls `forget_chapter` in between.
"""

import os
import shlex
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import matplotlib
from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from .._model.sampling import CoarseStepWarning
from ._chapters import (
    Values,
    book_parameters,
    declared,
    notebook_path,
    page_file,
    source_folder,
    title,
)
from ._markup import literal, literal_block
from ._notebook import FULL_DIGITS
from ._pairs import edited_half
from ._parameters import meanings, require_known, validate

IN_A_CHECKOUT = "NOISESPEC_IN_CHECKOUT"  # 0 while a copy is made that will travel alone
SHOWN_ONLY_IF_SET = ("scheduler", "checkpoint")  # they do not affect the results
_FILTERS = list(warnings.filters)


def check(chapter: str, /, **given: Any) -> tuple[Any, ...]:
    """Check a chapter's parameters, report the values used, and return them in the order given.

    The report sets them against the book's own values, which ``make refresh`` has recorded.
    """
    defaults = {name: line.default for name, line in book_parameters(chapter).items()}
    try:
        for name in _injected_names():
            if not name.startswith("PAPERMILL_"):  # its own, from --inject-paths
                require_known(name, given, f"the {chapter} chapter")
        values = validate(chapter, given, defaults)
    except ValueError as error:
        # IPython shows these lines in place of a traceback, which would only bury the cause.
        lines = [f"ValueError: {error}", "Correct the parameters above, and run all cells again."]
        error._render_traceback_ = lambda: lines  # type: ignore[attr-defined]
        raise
    _warn_of_an_edited_script(chapter)
    usual = validate(chapter, given | defaults, defaults)
    changed = [name for name in values if values[name] != usual[name]]
    shown = {name: _plain(value) for name, value in values.items()}
    record = {"role": "parameters", "values": shown, "changed": changed}
    text = _fold_out(chapter, values, defaults, changed)
    publish_display_data({"text/markdown": text}, {"noisespec": record})
    _show_warnings_cleanly()
    return tuple(values.values())


def see_also(*places: str) -> None:
    """List the pages that a chapter links to. ``make refresh`` writes this call."""
    lines = ["### Other pages of the book", ""]
    for page in dict.fromkeys("/".join(place.split("/")[:2]) for place in places):
        anchors = "".join(f'<a id="{p}"></a>' for p in places if f"{p}/".startswith(f"{page}/"))
        lines.append(f"- {anchors}{_way_to(page)}")
    publish_display_data({"text/markdown": "\n".join(lines)})


def forget_chapter() -> None:
    """Leave a kernel as a chapter would find a new one, but for the modules it has loaded."""
    if shell := get_ipython():
        shell.reset()
    matplotlib.rcdefaults()
    warnings.resetwarnings()
    warnings.filters[:] = _FILTERS  # type: ignore[index]


def _way_to(page: str) -> str:
    """A link if this is running in a checkout, and otherwise the command that makes the page."""
    root = source_folder().resolve()
    here = Path.cwd()
    path = root / page_file(page)
    if not path.exists():  # the notebook comes from another version
        return f"`{page}`"
    if here in (root, root / "chapters") and os.environ.get(IN_A_CHECKOUT) != "0":
        return f"[{title(page)}]({Path(os.path.relpath(path, here)).as_posix()})"
    command = f"rerun {path.stem}" if path.suffix == ".ipynb" else "build"
    return f"*{title(page)}*, which `noisespec {command}` writes."


def _fold_out(chapter: str, values: Values, defaults: Values, changed: list[str]) -> str:
    """The parameters with their meanings, and the command that sets them so."""
    meaning = meanings(chapter)
    settings = {name: literal(f"{name} = {_plain(value)}") for name, value in values.items()}
    rows = [
        f"- {settings[name]} {meaning.get(name, '')}"
        for name in values
        if name not in SHOWN_ONLY_IF_SET or name in changed
    ]
    command = ["noisespec", "rerun", chapter]
    for name, value in values.items():
        if name in changed or name not in defaults:
            command += ["-p", name, _argument(value)]
    parts = [
        '<details class="parameters">\n<summary>Parameters, and how to rerun</summary>',
        "\n".join(rows),
        "This command runs the page again:",
        literal_block(shlex.join(command)),
        "Add `-p NAME VALUE` to change a parameter, and write a list as `0.5,5`. To get the "
        "command, run `pip install .` in a clone of the book's repository.",
        "</details>",
    ]
    if changed:
        differing = "; ".join(settings[name] for name in changed)
        parts.insert(0, f"> **Your own parameters.** These differ from the defaults: {differing}.")
    return "\n\n".join(parts)


def _plain(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_plain, value))}]"
    return f"{value:.{FULL_DIGITS}g}" if isinstance(value, float) else repr(value)


def _argument(value: Any) -> str:
    """A value as the command line takes it."""
    if isinstance(value, dict):
        return ",".join(f"{name}={_argument(each)}" for name, each in value.items())
    if isinstance(value, list | tuple):
        separator = ";" if value and isinstance(value[0], tuple) else ","
        return separator.join(map(_argument, value))
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value)


def _injected_names() -> list[str]:
    """What papermill has set. It merely warns of a name that the chapter does not take."""
    shell = get_ipython()
    history = shell.user_ns.get("In", []) if shell else []
    previous = "".join(history[-2:-1])
    return list(declared(previous)) if previous.startswith("# Parameters\n") else []


def _warn_of_an_edited_script(chapter: str) -> None:
    """papermill reads the notebook alone. A build has compared the two files already."""
    script = notebook_path(chapter).with_suffix(".py")
    with suppress(ValueError, OSError):  # a damaged file is no concern of this run
        if IN_A_CHECKOUT not in os.environ and script.exists() and edited_half(script) == script:
            text = (
                f"{script.name} has edits that {chapter}.ipynb lacks, so a run of that notebook "
                f"goes without them. To copy them there, run: make refresh CHAPTERS={chapter}"
            )
            publish_display_data({"text/markdown": f"> **Warning.** {text}"})
            print(f"Warning: {text}", file=sys.__stderr__, flush=True)  # papermill's terminal


def _show_warnings_cleanly() -> None:
    """A coarse step concerns the whole page, so it becomes one note however often it is met."""
    noted = False

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        nonlocal noted
        if not isinstance(message, CoarseStepWarning):
            sys.stderr.write(f"Warning: {message}\n")  # without the path of a temporary file
        elif not noted:
            noted = True
            record = {"role": "warning", "text": str(message)}
            note = f"> **Warning.** {message}"
            publish_display_data({"text/markdown": note}, {"noisespec": record})

    warnings.showwarning = show
    # Otherwise a second run in the same kernel would go without its note.
    warnings.simplefilter("always", CoarseStepWarning)
