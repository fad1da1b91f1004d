"""Entries as journals export them. Apart from the first, the works are made up."""

import re

import bibliography
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from noisespec.book._markup import for_book

BY_LEE = "author={Lee, A.}, title={Noise}, year=2020"
ENTRIES = {
    r"""@article{PhysRevA.93.042121,
      title = {Spectrum analysis with quantum dynamical systems},
      author = {Ng, Shilin and Ang, Shan Zheng and others}, journal = {Phys. Rev. A},
      volume = {93}, issue = {4}, pages = {042121}, year = {2016}, month = {Apr},
      publisher = {American Physical Society}, doi = {10.1103/PhysRevA.93.042121},
      url = {https://link.aps.org/doi/10.1103/PhysRevA.93.042121}}""": (
        "Ng, Ang et al. (2016). *Spectrum analysis with quantum dynamical systems*. "
        "Phys. Rev. A **93**, 042121. "
        "[doi:10.1103/PhysRevA.93.042121](<https://doi.org/10.1103/PhysRevA.93.042121>)."
    ),
    rf"""@ARTICLE{{k, {BY_LEE}, JOURNAL={{Opt. Lett.}}, pages={{12 - 15}}, month=Sept, volume={{}},
      abstract={{50% of \unknown $}}, eprint={{https://example.org/a.pdf}},
      doi={{https://doi.org/10.1/a\_b<1>}}}}""": (
        r"Lee (2020). *Noise*. Opt. Lett., 12–15. "
        r"[doi:10.1/a\_b\<1\>](<https://doi.org/10.1/a_b%3C1%3E>)."
    ),
    """@article{k, author={Lee}, title={Noise?}, journaltitle={Phys. Lett.}, date={2020-03-01},
      url={https://example.org/a b?c=1\\&d}}""": (
        "Lee (2020). *Noise?* Phys. Lett. <https://example.org/a%20b?c=1&d>."
    ),
    f"""@misc{{k, {BY_LEE}, eprint={{quant-ph/0101001v2}}, archivePrefix={{arXiv}},
      url={{https://arxiv.org/abs/quant-ph/0101001}}}}""": (
        "Lee (2020). *Noise*. [arXiv:quant-ph/0101001v2](https://arxiv.org/abs/quant-ph/0101001v2)."
    ),
    rf"@book{{k, {BY_LEE}, publisher={{Wiley \& Sons}}, edition={{2nd}}, volume=1}}": (
        r"Lee (2020). *Noise*. 2nd edition, volume 1. Wiley \& Sons."
    ),
    "@book{k, editor={A. Lee and B. van Dam}, title={Noise.}, year=2020, publisher={Dover}}": (
        "Lee and van Dam, editors (2020). *Noise*. Dover."
    ),
    f"@inbook{{k, {BY_LEE}, chapter=3, pages=7, publisher={{Dover}}}}": (
        "Lee (2020). *Noise*. Chapter 3, page 7. Dover."
    ),
    f"""@incollection{{k, {BY_LEE}, booktitle={{Optics}}, editor={{Wu, B.}}, pages={{1--9}},
      publisher={{Dover}}}}""": ("Lee (2020). *Noise*. In Optics, edited by Wu, pages 1–9. Dover."),
    """@inproceedings{k, author={Lee}, title={Noise}, crossref={all}}
    @proceedings{all, editor={Wu}, title={Optics}, booktitle={Optics}, year=2020,
      organization={IEEE}}""": "Lee (2020). *Noise*. In Optics, edited by Wu. IEEE.",
    "@proceedings{k, editor={Wu}, title={Light}, booktitle={Light}, year=2020, publisher={AIP}}": (
        "Wu, editor (2020). *Light*. AIP."
    ),
    f"@phdthesis{{k, {BY_LEE}, school={{MIT}}}}": "Lee (2020). *Noise*. PhD thesis, MIT.",
    f"@mastersthesis{{k, {BY_LEE}, school={{ETH}}, type={{Diploma thesis}}}}": (
        "Lee (2020). *Noise*. Diploma thesis, ETH."
    ),
    f"@techreport{{k, {BY_LEE}, institution={{NIST}}, number={{TN 7}}}}": (
        "Lee (2020). *Noise*. Technical report TN 7, NIST."
    ),
    r"@misc{k, author={{Wu and Sons}}, title={Data}, howpublished={\url{http://a.org/~b}}}": (
        "Wu and Sons. *Data*. <http://a.org/~b>."
    ),
}
TEXTS = {
    r"Schr\"odinger, Cram{\'e}r, Erd\H{o}s, \v Sar, Fran\c{c}ois": (
        "Schrödinger, Cramér, Erdős, Šar, François"
    ),
    r"Garc\'{\i}a, Mart{\'\i}n, {\L}ukasz, M\o lmer, Wei\ss{}, Zoë": (
        "García, Martín, Łukasz, Mølmer, Weiß, Zoë"
    ),
    "{{The} {F}isher\n  \\emph{bound}} {\\it in~situ}": "The Fisher bound in situ",
    r"``Fast'' 1--2 --- 50% or 50\% \textendash{} O'Neil": "“Fast” 1–2 — 50% or 50% – O'Neil",
    r"A*B*C x_1_ [a](b) <script> \# R\&D \$5 or \$6 \{a\}": (
        "A*B*C x_1_ [a](b) &lt;script&gt; # R&amp;D $5 or $6 {a}"
    ),
    r"<i>In situ</i> \&amp; &#x3BC;m": "In situ &amp; μm",
    r"${\mathrm{Si}}_{3}$ at $ a*b*\ensuremath{\mu} $": r"«{\mathrm{Si}}_{3}» at «a*b*{\mu}»",
    r"\ensuremath{\hbar}, \(x\), $$y$$, $a$$b$, H\textsubscript{2}": (
        r"«\hbar», «x», «y», «a b», H«{}_\text{2}»"
    ),
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setattr(bibliography, "BIBTEX", tmp_path / "references.bib")
    monkeypatch.setattr(bibliography, "works", bibliography.works.__wrapped__)

    def works(text):
        bibliography.BIBTEX.write_text(text, "utf-8")
        return bibliography.works()

    return works


@pytest.mark.parametrize(("entry", "line"), ENTRIES.items(), ids=range(len(ENTRIES)))
def test_each_kind_of_entry(read, entry, line):
    assert next(iter(read(entry).values())).entry == line


@pytest.mark.parametrize(("latex", "shown"), TEXTS.items(), ids=range(len(TEXTS)))
def test_a_title_shows_what_latex_would(read, latex, shown):
    """Here « and » enclose what the page treats as a formula."""
    entry = read(f"@misc{{k, author={{Lee}}, title={{{latex}}}}}")["k"].entry
    page = MarkdownIt().use(dollarmath_plugin).renderInline(entry)
    page = re.sub('<span class="math inline">(.*?)</span>', r"«\1»", page)
    assert page == f"Lee. <em>{shown}</em>."


def test_citations_and_their_order(read):
    works = read(r"""
        @misc{three, author={Zhu and Wu and Lee}, title={A}, year=2020}
        @book{edited, editor={Wu and Lee}, title={A}, year=2021, publisher={Dover}}
        @misc{accent, author={{\AA}berg, Jr., J.}, title={A}}""")
    cited = [work.cited(in_parentheses=False) for work in works.values()]
    assert cited == ["Åberg", "Wu and Lee (2021)", "Zhu et al. (2020)"]


@pytest.mark.parametrize("key", ["PhysRevA.93.042121", "Lee:20", "doi:10.1126/science.1"])
def test_a_citation_finds_its_work_under_a_journals_key(read, key):
    read(f"@misc{{{key}, {BY_LEE}}}")
    (target,) = re.findall(r"\(#(.*)\)", for_book(f"[Lee](#cite-{key})"))
    assert f"\n({target})=\nLee" in bibliography.page()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@misc{k, author={Lee}, title={ }}", "entry k: it has no title"),
        ("@misc{k, title={Noise}}", "entry k: it has no author or editor"),
        ("@article{k, author={Lee}, title={Noise}, journal={Nature}}", "entry k: it has no year"),
        (f"@article{{k, {BY_LEE}, publisher={{APS}}}}", "entry k: it has no journal"),
        (f"@book{{k, {BY_LEE}}}", "entry k: it has no publisher"),
        (f"@inproceedings{{k, {BY_LEE}}}", "entry k: it has no booktitle"),
        (f"@phdthesis{{k, {BY_LEE}}}", "entry k: it has no school"),
        (rf"@article{{k, {BY_LEE}, journal={{\prl}}}}", r"entry k: the command \\prl is not known"),
        (f"@misc{{a.1, {BY_LEE}}} @misc{{a1, {BY_LEE}}}", "entry a1: its key differs from a.1"),
        (f"@misc{{k, {BY_LEE}}} @misc{{k, {BY_LEE}}}", "repeated .*: k"),
        ("\n@misc{k, author={Lee} title={Noise}}", "line 2"),
    ],
)
def test_a_faulty_entry_is_named_with_its_fault(read, text, message):
    with pytest.raises(ValueError, match=f"^references.bib.*{message}"):
        read(text)
