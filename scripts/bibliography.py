"""The works in references.bib, as ``make refresh`` writes them into the chapters and the book.

An entry may be pasted as a journal exports it. Only the fields that are shown are interpreted, so
an abstract full of strange markup does no harm.
"""

import html
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote

from pybtex.database import Entry, Person
from pybtex.database.input.bibtex import Parser, month_names
from pybtex.exceptions import PybtexError

from noisespec.book._markup import enumeration, slug

BIBTEX = Path(__file__).parents[1] / "chapters" / "references.bib"
HEADING = "# References\n\n% Written by make refresh. To change an entry, edit references.bib."
MOST_AUTHORS_CITED = 2

# Crossref writes month=July or month=Sept, without braces, where BibTeX knows only jul and sep.
MONTHS = month_names | {name: name for name in [*month_names.values(), "Sept"]}
# The names that BibLaTeX and some journals use for BibTeX's fields.
SYNONYMS = {"journaltitle": "journal", "eid": "pages", "articleno": "pages", "date": "year"}
# For each type of entry, the fields that say where it appeared. It must have one of them.
VENUES = {
    "article": ("journal", "eprint"),
    "book": ("publisher",),
    "inbook": ("publisher", "booktitle"),
    "incollection": ("booktitle",),
    "inproceedings": ("booktitle",),
    "conference": ("booktitle",),
    "proceedings": ("publisher", "organization", "series"),
    "phdthesis": ("school", "institution"),
    "mastersthesis": ("school", "institution"),
    "thesis": ("school", "institution"),
    "techreport": ("institution",),
}
DESCRIPTIONS = {
    "phdthesis": "PhD thesis",
    "mastersthesis": "Master's thesis",
    "thesis": "Thesis",
    "techreport": "Technical report",
}
ARXIV_NUMBER = re.compile(r"(?:arXiv:)?(\d{4}\.\d{4,5}|[a-z.-]+/\d{7})(v\d+)?", re.IGNORECASE)
URL_PUNCTUATION = "/:?#@!$&'()*+,;=%"


@dataclass(frozen=True)
class Work:
    """A work in references.bib. `entry` is its line of Markdown in a list of references."""

    authors: str
    year: str
    entry: str

    def cited(self, in_parentheses: bool) -> str:
        if not self.year:
            return self.authors
        return f"{self.authors}, {self.year}" if in_parentheses else f"{self.authors} ({self.year})"


@cache
def works() -> dict[str, Work]:
    """By key, in the order of their authors."""
    try:
        entries = Parser(macros=MONTHS).parse_string(BIBTEX.read_text("utf-8")).entries
    except (PybtexError, UnicodeError) as error:
        raise ValueError(f"{BIBTEX.name}: {error}") from None
    found: dict[str, Work] = {}
    for key, entry in entries.items():
        try:
            if alike := [other for other in found if slug(other) == slug(key)]:
                raise ValueError(f"its key differs from {alike[0]} only in punctuation")
            found[key] = _work(entry, entries.get(entry.fields.get("crossref", ""), entry))
        except ValueError as error:
            raise ValueError(f"{BIBTEX.name}, entry {key}: {error}") from None
    return dict(sorted(found.items(), key=lambda item: _alphabetical(item[1].entry)))


def page() -> str:
    """The book's list of references, in which each work is the target of its citations."""
    entries = (f"(cite-{slug(key)})=\n{work.entry}" for key, work in works().items())
    return "\n\n".join([HEADING, *entries]) + "\n"


def _alphabetical(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _work(entry: Entry, parent: Entry) -> Work:
    """Authors and year, title, where it appeared, and links. `parent` gives what `entry` lacks."""
    given = [*parent.fields.items(), *entry.fields.items()]
    fields = {name.lower(): value for name, value in given if value.strip()}
    fields = {SYNONYMS[name]: fields[name] for name in SYNONYMS if name in fields} | fields
    _require(fields, "title")
    if entry.type in VENUES:
        _require(fields, *VENUES[entry.type])
        _require(fields, "year")

    authors = _surnames(entry.persons.get("author") or parent.persons.get("author", []))
    editors = _surnames(entry.persons.get("editor") or parent.persons.get("editor", []))
    names = authors or editors or _shown(fields, "collaboration", "organization", "institution")[:1]
    if not names:
        raise ValueError("it has no author or editor")
    everyone = _listed(names)
    cited = f"{names[0]} et al." if len(names) > MOST_AUTHORS_CITED else everyone
    if editors and not authors:
        everyone += ", editor" if len(editors) == 1 else ", editors"
    year = re.sub(r"^(\d{4})-\d\d(-\d\d)?$", r"\1", markdown(fields.get("year", "")))

    sentences = [f"{everyone} ({year})" if year else everyone]
    sentences.append(f"*{markdown(fields['title']).removesuffix('.')}*")
    if "journal" in fields:
        sentences.append(_in_a_journal(fields))
    else:
        sentences += _elsewhere(entry.type, fields, editors if authors else [])
    sentences += _links(fields)
    return Work(cited, year, " ".join(_closed(sentence) for sentence in sentences if sentence))


def _require(fields: dict[str, str], *names: str) -> None:
    if not fields.keys() & names:
        raise ValueError(f"it has no {' or '.join(names)}")


def _shown(fields: dict[str, str], *names: str, form: str = "{}") -> list[str]:
    """The Markdown of those of the named fields that are there."""
    return [form.format(markdown(fields[name])) for name in names if name in fields]


def _surnames(people: list[Person]) -> list[str]:
    return [markdown(" ".join(each.prelast_names + each.last_names)) for each in people]


def _listed(names: list[str]) -> str:
    if names[-1] == "others":
        return f"{', '.join(names[:-1])} et al."
    return enumeration(names)


def _closed(sentence: str) -> str:
    """With a full stop, unless it has one already, or is a question or an exclamation."""
    return sentence if sentence.rstrip("*").endswith((".", "?", "!")) else f"{sentence}."


def _pages(fields: dict[str, str]) -> str:
    """With a dash in a range, however it was typed."""
    return re.sub(r" ?[-‐–—]+ ?", "–", markdown(fields.get("pages", "")))


def _in_a_journal(fields: dict[str, str]) -> str:
    """As physicists cite it, without the publisher and the issue."""
    place = " ".join(_shown(fields, "journal") + _shown(fields, "volume", form="**{}**"))
    return ", ".join(filter(None, [place, _pages(fields)]))


def _elsewhere(kind: str, fields: dict[str, str], editors: list[str]) -> list[str]:
    """Two sentences: the place of the work in a book or a series, and who issued it."""
    place = _shown(fields, "booktitle", form="In {}") if kind not in ("book", "proceedings") else []
    if editors:
        place.append(f"edited by {_listed(editors)}")
    for edition in _shown(fields, "edition"):
        edition = re.sub(r"(?i) ed(\.|ition)?$", "", edition)
        place.append(f"edition {edition}" if edition.isdigit() else f"{edition} edition")
    place += _shown(fields, "series")
    place += _shown(fields, "volume", form="volume {}")
    place += _shown(fields, "chapter", form="chapter {}")
    if pages := _pages(fields):
        place.append(f"pages {pages}" if re.search("[–,]", pages) else f"page {pages}")

    source = []
    if kind in DESCRIPTIONS:
        description = _shown(fields, "type") or [DESCRIPTIONS[kind]]
        source.append(" ".join(description + _shown(fields, "number")))
    source += _shown(fields, "howpublished")
    source += _shown(fields, "school", "institution", "publisher", "organization")[:1]
    if kind not in VENUES:
        source += _shown(fields, "note")
    first = ", ".join(place)
    if first.startswith(("edit", "volume", "chapter", "page")):
        first = first[0].upper() + first[1:]
    return [first, ", ".join(source)]


def _links(fields: dict[str, str]) -> list[str]:
    """The DOI and the arXiv number. A URL is given if it is not just another way to one of them."""
    links = []
    doi = re.sub(r"(?i)^(https?://(dx\.)?doi\.org/|doi: ?)", "", _verbatim(fields.get("doi", "")))
    if doi := unquote(doi):
        links.append(f"[doi:{_escaped(doi)}](<https://doi.org/{quote(doi, safe='/:;()')}>)")
    url = _verbatim(fields.get("url", ""))
    # Some journals give the address of their PDF file as the eprint.
    if arxiv := ARXIV_NUMBER.fullmatch(fields.get("eprint", "")):
        number = "".join(arxiv.groups(""))
        links.append(f"[arXiv:{number}](https://arxiv.org/abs/{number})")
    if url and not doi and not (arxiv and arxiv[1] in url):
        address = url if "://" in url else f"https://{url}"
        links.append(f"<{quote(address, safe=URL_PUNCTUATION)}>")
    return links


def _verbatim(address: str) -> str:
    """An address without what some exports add to protect it from LaTeX."""
    return re.sub(r"\\url|[\\{}]", "", address).strip()


# From LaTeX to Markdown

ACCENTS = {
    "`": "GRAVE ACCENT",
    "'": "ACUTE ACCENT",
    "^": "CIRCUMFLEX ACCENT",
    "~": "TILDE",
    '"': "DIAERESIS",
    "=": "MACRON",
    ".": "DOT ABOVE",
    "b": "MACRON BELOW",
    "c": "CEDILLA",
    "d": "DOT BELOW",
    "H": "DOUBLE ACUTE ACCENT",
    "k": "OGONEK",
    "r": "RING ABOVE",
    "u": "BREVE",
    "v": "CARON",
}
LETTERS = "aa å AA Å ae æ AE Æ oe œ OE Œ o ø O Ø l ł L Ł ss ß i ı j ȷ dh ð DH Ð th þ TH Þ dj đ DJ Đ"
SIGNS = """textendash – textemdash — textquoteleft ‘ textquoteright ’ textquotesingle '
textquotedblleft “ textquotedblright ” textless < textgreater > textunderscore _ textbackslash \\
textdegree ° texttimes × textpm ± textmu µ textregistered ® texttrademark ™ ldots … dots …
TeX TeX LaTeX LaTeX"""
# These only choose a font, or guide the typesetting.
SILENT = """emph textit textbf textsc textrm textsf texttt textsl textup textnormal text mbox hbox
em it bf sc rm sf tt sl itshape bfseries relax protect - / @ !"""
_WORDS = f"{LETTERS} {SIGNS}".split()
COMMANDS = dict(zip(_WORDS[::2], _WORDS[1::2], strict=True))
COMMANDS |= dict.fromkeys(SILENT.split(), "") | dict.fromkeys(" ,;:\\", " ")
COMMANDS |= {sign: sign for sign in "&%$#_{}"}
LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "`": "‘", "~": " ", "{": "", "}": ""}

_BRACED = r"(?:[^{}]|\{[^{}]*\})*"  # what a pair of braces holds, with at most one more level
PIECE = re.compile(
    rf"""
      (?P<dollars>\$\$?) (?P<maths>(?:\\.|[^\\$])+) (?P=dollars)
    | \\\( (?P<bracketed>.+?) \\\)
    | \\ensuremath\s*\{{ (?P<ensured>{_BRACED}) \}}
    | \\text(?P<script>sub|super)script\s*\{{ (?P<small>{_BRACED}) \}}
    | \\(?:url|href)\{{ (?P<address>[^{{}}]*) \}}(?:\{{{_BRACED}\}})?
    | \\(?P<accent>[`'^~"=.]|[bcdHkruv]\b) [\s{{]* (?:\\(?P<dotless>[ij])\b\s*|(?P<letter>[^\W\d]))
    | \\(?:(?P<word>[a-zA-Z]+)\s*|(?P<sign>.))
    | </?(?:i|b|em|sub|sup|scp|mml:\w+)(?:\s[^<>]*)?>  # the HTML that Crossref leaves in a title
    | (?P<text>&\#?\w+;|---?|``|''|.)
    """,
    re.VERBOSE,
)


def markdown(latex: str) -> str:
    """Markdown that shows what LaTeX would. Formulas stay formulas, and all else is plain text."""
    latex = re.sub(r"\\(&\w+;)", r"\1", " ".join(latex.split()))  # \&amp; means &amp;
    text = " ".join(PIECE.sub(_piece, latex).split())
    return re.sub(r"(?<!\\)\$\$", " ", text)  # two formulas that touch would open a display


def _piece(piece: re.Match[str]) -> str:
    if maths := piece["maths"] or piece["bracketed"] or piece["ensured"]:
        maths = maths.replace("\\ensuremath", "").strip()  # which MathJax does not know
        return f"${maths}$"
    if piece["script"]:
        place = "_" if piece["script"] == "sub" else "^"
        return f"${{}}{place}\\text{{{piece['small']}}}$"
    if piece["address"]:
        return f"<{quote(_verbatim(piece['address']), safe=URL_PUNCTUATION)}>"
    if piece["accent"]:
        mark = unicodedata.lookup(f"COMBINING {ACCENTS[piece['accent']]}")
        return unicodedata.normalize("NFC", (piece["dotless"] or piece["letter"]) + mark)
    if command := piece["word"] or piece["sign"]:
        if command not in COMMANDS:
            raise ValueError(f"the command \\{command} is not known; write out what it stands for")
        return _escaped(COMMANDS[command])
    text = piece["text"] or ""
    return _escaped(LIGATURES.get(text, html.unescape(text)))


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$#~]", r"\\\g<0>", text)
