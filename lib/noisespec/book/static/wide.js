// What is wider than the page scrolls sideways: a table, a formula, or a plan or a fit that is
// printed as text. A phone shows no scroll bar, so such a box gets a sign from noisespec.css. It also
// becomes a stop for the Tab key, so that the arrow keys can scroll it.
window.addEventListener("load", async () => {
  await window.MathJax?.startup.promise;
  const boxes = ".pst-scrollable-table-container, .cell_output .stream pre, div.math > mjx-container";
  const ROUNDING = 2; // pixels by which a formula that fits can seem to stick out
  const widths = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const box = target.closest(boxes);
      const scrolls = box.scrollWidth > box.clientWidth + ROUNDING;
      box.tabIndex = scrolls ? 0 : -1;
      // The sign makes the box taller, which must wait until this observer has finished.
      requestAnimationFrame(() => box.classList.toggle("scrolls", scrolls));
    }
  });
  for (const box of document.querySelectorAll(`.bd-article :is(${boxes})`)) {
    widths.observe(box);
    widths.observe(box.querySelector("table, mjx-math") ?? box); // which grows as its fonts arrive
  }
});
