"""How a chapter opens and closes: its checked parameters, and the way to the other pages."""

import os
import shlex
import sys
import warnings
from pathlib import Path
from typing import Any

import matplotlib
from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from ._chapters import (
    assignments,
    chapters,
    defaults,
    page_file,
    parameters_cell,
    source_folder,
    title,
)
from ._markup import literal, literal_block
from ._parameters import PARAMETERS, require_known, validate

IN_A_CHECKOUT = "NOISESPEC_IN_CHECKOUT"  # 0 while a copy is made that will travel alone
PLUMBING = ("scheduler", "checkpoint")
_FILTERS = list(warnings.filters)


def check(chapter: str, /, **given: Any) -> tuple[Any, ...]:
    """Check a chapter's parameters, report the values used, and return them in the order given."""
    for name in _injected_names():
        require_known(name, given, f"the {chapter} chapter")
    values = validate(chapter, given)
    usual = validate(chapter, given | defaults(chapter))
    changed = [name for name in values if values[name] != usual[name]]
    shown = {name: _plain(value) for name, value in values.items()}
    record = {"role": "parameters", "values": shown, "changed": changed}
    text = _fold_out(chapter, values, changed)
    publish_display_data({"text/markdown": text}, {"noisespec": record})
    warnings.showwarning = _show_warning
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
    root, here, name = source_folder().resolve(), Path.cwd(), Path(page).name
    path = root / page_file(page)
    if not path.exists():  # the notebook comes from another version
        return f"`{page}`"
    if here in (root, root / "chapters") and os.environ.get(IN_A_CHECKOUT) != "0":
        return f"[{title(page)}]({Path(os.path.relpath(path, here)).as_posix()})"
    runs = page.startswith("chapters/") and name in chapters()
    return f"*{title(page)}*, which `noisespec {f'rerun {name}' if runs else 'build'}` writes."


def _fold_out(chapter: str, values: dict[str, Any], changed: list[str]) -> str:
    said = {name: text for name, text in assignments(parameters_cell(chapter)).items() if text}
    meanings = {name: PARAMETERS[name].meaning for name in values if name in PARAMETERS} | said
    settings = {name: literal(f"{name} = {_plain(value)}") for name, value in values.items()}
    rows = [
        f"- {settings[name]} {meanings.get(name, '')}"
        for name in values
        if name not in PLUMBING or name in changed
    ]
    command = ["noisespec", "rerun", chapter]
    for name in changed:
        command += ["-p", name, _argument(values[name])]
    parts = ['<details class="parameters">\n<summary>Parameters, and how to rerun</summary>']
    parts += [
        "\n".join(rows),
        "This command runs the page again:",
        literal_block(shlex.join(command)),
    ]
    parts += [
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
    return f"{value:.12g}" if isinstance(value, float) else repr(value)


def _argument(value: Any) -> str:
    """A value as the command line takes it."""
    if isinstance(value, dict):
        return ",".join(f"{name}={_argument(each)}" for name, each in value.items())
    if isinstance(value, list | tuple):
        return (";" if value and isinstance(value[0], tuple) else ",").join(map(_argument, value))
    return "" if value is None else str(value).removesuffix(".0" * isinstance(value, float))


def _injected_names() -> list[str]:
    """What papermill has set. It merely warns of a name that the chapter does not take."""
    shell = get_ipython()
    history = shell.user_ns.get("In", []) if shell else []
    previous = "".join(history[-2:-1])
    return list(assignments(previous)) if previous.startswith("# Parameters\n") else []


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    sys.stderr.write(f"Warning: {message}\n")  # without the path of a temporary file
