"""The Markdown of a chapter: what JupyterLab shows as it is, and what the book makes of it.

Every link in a notebook leads to a place in the same notebook, so that it works in a lone copy.
The book sends the same links to its other pages.
"""

import re
from collections.abc import Callable
from functools import partial
from textwrap import dedent, indent

from ._chapters import page_file

Replacement = Callable[[re.Match[str]], str]
EQUATION = re.compile(
    r'^(?P<indent> *)<a id="eq-(?P<label>[\w-]+)"></a>\s*'
    r"\$\$(?P<formula>.*?)(?:\s*\\tag\{(?P<tag>[^{}]*)\})?\s*\$\$",
    re.MULTILINE | re.DOTALL,
)
_LINK = re.compile(
    r"\[(?P<text>[^\[\]]*)\]\((?P<target>#[^\s()]+|[\w./]+\.(?:ipynb|md)(?:#[\w-]+)?)\)"
)
_CODE = r"(?<!`)(?P<fence>`+)(?!`)(?s:.*?)(?<!`)(?P=fence)(?!`)"
PAGE = re.compile(r"#(?P<page>(?:chapters|docs)/\w+)(?:/(?P<section>[\w-]+))?")
DAGGER = "†"  # after the number of an equation that we correct, and no part of its name


def _replace(pattern: re.Pattern[str], text: str, replace: Replacement) -> str:
    """Code is matched whole and left alone, so that nothing inside it counts as markup."""
    either = re.compile(f"{_CODE}|{pattern.pattern}", pattern.flags)
    return either.sub(lambda found: found[0] if found["fence"] else replace(found), text)


replace_links = partial(_replace, _LINK)  # those that stay inside the book
replace_equations = partial(_replace, EQUATION)


def formula(equation: re.Match[str]) -> str:
    return dedent(equation["formula"].strip("\n")).strip()


def slug(heading: str) -> str:
    """The book's anchor for a heading."""
    return re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))


def for_book(text: str) -> str:
    """Hand equations and links to Sphinx, which checks each one."""

    def labelled(found: re.Match[str]) -> str:
        tag = rf"\tag{{{found['tag']}}}" if found["tag"] else ""
        return indent(f"$$\n{formula(found)}{tag}\n$$ ({found['label']})", found["indent"])

    return replace_links(replace_equations(text, labelled), _book_link)


def _book_link(link: re.Match[str]) -> str:
    text = link["text"]
    target = link["target"]
    if target.startswith("#eq-"):
        return f"{{eq}}`{target.removeprefix('#eq-')}`"
    if place := PAGE.fullmatch(target):
        section = f"#{place['section']}" if place["section"] else ""
        return f"[{text}](project:/{page_file(place['page'])}{section})"
    return f"[{text}](#{slug(target)})" if target.startswith("#") else link[0]


def enumeration(words: list[str]) -> str:
    """A list in a sentence: a, b and c."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def literal(text: str) -> str:
    """Markdown that shows any text as it is."""
    fence = _fence(text, 1)
    return f"{fence} {' '.join(text.splitlines())} {fence}"


def literal_block(text: str) -> str:
    fence = _fence(text, 3)
    return f"{fence}text\n{text}\n{fence}"


def _fence(text: str, shortest: int) -> str:
    """More backticks than the text has in a row, so that it cannot close the code early."""
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", text))])
