// MathJax would make every formula a stop for the Tab key. wide.js gives a stop back to those that
// scroll. Sphinx has written MathJax's settings by now, and MathJax itself has yet to start.
if (window.MathJax) MathJax.options.menuOptions = { settings: { inTabOrder: false } };

// Browsers break a line after any formula, which can leave its full stop alone on the next line.
document.addEventListener("DOMContentLoaded", () => {
  for (const formula of document.querySelectorAll(".bd-article span.math")) {
    const text = formula.nextSibling;
    const marks = text instanceof Text && text.data.match(/^[.,:;?)]+/);
    if (!marks) continue;
    const unbroken = Object.assign(document.createElement("span"), { className: "unbroken" });
    text.deleteData(0, marks[0].length);
    text.before(unbroken);
    unbroken.append(formula, marks[0]);
  }
});
