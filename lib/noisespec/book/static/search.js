// Two additions to Sphinx's search, which drops every number from a query and minds accents.
//
// A number finds its equation or figure: "2.19", "Eq. (2.19)", "A10", "Squeezing 6" or "Fig. 2".
// The build lists the places that have numbers in this script's attribute `places` (_scripts.py).
{
  const places = JSON.parse(document.currentScript.getAttribute("places")).map(
    ([kind, page, anchor, text, links]) => ({ kind, page, anchor: `#${anchor}`, text, links }),
  );
  const [equations, figures, rows] = ["math_block", "figure", "row"].map((kind) =>
    places.filter((place) => place.kind === kind),
  );

  // Text as it is typed on a plain keyboard, in lower case.
  const plain = (text) =>
    text.normalize("NFKD").replace(/\p{Mark}/gu, "").replace(/’/g, "'").replace(/[–—−]/g, "-").toLowerCase();

  const EQUATION_WORD = /\beq(?:n|uation)?s?(?![a-z])\.?/g;
  const PAPERS_NUMBER = /^(?:\d+\.|a)\d+$/;
  const RANGE = /^(?<section>\d+\.|a)(?<first>\d+)-\k<section>?(?<last>\d{1,2})$/;
  const FIGURE = /^fig(?:ure)?s?\.?\s*(\d+)/m;

  // The numbers that a label or a query names: "Eqs. (2.2†, 2.5–2.7)" gives 2.2, 2.5, 2.6 and 2.7.
  function numbersIn(text) {
    const bare = plain(text).replace(EQUATION_WORD, "").replace(/[\s()†]|\.$|(?<=\ba)\./g, "");
    return bare.split(",").flatMap((part) => {
      const { section, first, last } = part.match(RANGE)?.groups ?? {};
      if (!section) return [part];
      return Array.from({ length: last - first + 1 }, (_, i) => section + (Number(first) + i));
    });
  }

  // A result in Sphinx's form, which shows `name` and `remark` as HTML.
  function result({ page, anchor }, name, remark = null) {
    const { docnames, titles } = Search._index;
    return [page, `${name}, in “${titles[docnames.indexOf(page)]}”`, anchor, remark, 0, ""];
  }

  // First the equations that bear the number. The book does not repeat every equation of the paper,
  // so next come those that the number's row in the notation links to, and then that row.
  function findEquation(number) {
    const firstCell = (row) => row.text.split("\n")[0];
    const row = PAPERS_NUMBER.test(number) && rows.find((r) => numbersIn(firstCell(r)).includes(number));
    const own = equations.filter(({ text }) => numbersIn(String(text)).includes(number));
    const results = own.map((equation) => result(equation, `Eq. (${equation.text})`));
    if (!row) return results;
    const remark = `covers Eq. ${number.toUpperCase()} of the paper`;
    for (const link of row.links) {
      const linked = equations.find(({ anchor }) => link?.endsWith(anchor));
      if (linked && !own.includes(linked)) results.push(result(linked, `Eq. (${linked.text})`, remark));
    }
    return [...results, result(row, `The row for ${firstCell(row)}`)];
  }

  const findFigure = (number) =>
    figures
      .filter(({ text }) => plain(text).match(FIGURE)?.[1] === number)
      .map((figure) => result(figure, `Fig. ${number}`));

  // The results, best first, or null if the query is no number. A number that the book lacks has
  // no results: a search for the mere word "Fig." would offer a wrong figure.
  function findByNumber(query) {
    const figure = plain(query).trim().match(FIGURE);
    if (figure) return findFigure(figure[1]);
    const [number = ""] = numbersIn(query.trim());
    const results = findEquation(number);
    return results.length || PAPERS_NUMBER.test(number) ? results : null;
  }

  // The index holds stems, and the stemmer treats a word differently once its accents are gone.
  const plainStem = (stem) => (plain(stem) === stem ? stem : new Stemmer().stemWord(plain(stem)));

  function dropAccents(pagesByStem) {
    for (const [stem, pages] of Object.entries(pagesByStem)) {
      const key = plainStem(stem);
      if (key !== stem) pagesByStem[key] = [...new Set([pagesByStem[key] ?? [], pages].flat())];
    }
  }

  // Sphinx's script is loaded after this one, and starts its search after this listener.
  document.addEventListener("DOMContentLoaded", () => {
    const { terms, titleterms, alltitles } = Search._index;
    [terms, titleterms].forEach(dropAccents);
    const findWords = Search._performSearch;
    Search._performSearch = (query, stems, ...rest) => {
      const numbered = findByNumber(query);
      if (numbered) {
        localStorage.removeItem("sphinx_highlight_terms"); // or "eq" is marked in every "frequency"
        return numbered.reverse(); // Sphinx shows the last first
      }
      const heading = Object.keys(alltitles).find((title) => plain(title) === plain(query).trim());
      return findWords(heading ?? query, new Set([...stems].map(plainStem)), ...rest);
    };
  });
}
