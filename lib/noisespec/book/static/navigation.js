// A link to a place in a page must leave that place on the screen.

// The browser scrolls there before the formulas above it are typeset, and they then move it. So go
// there again, unless the reader has taken over or has come back to where they were reading.
{
  let settled = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  for (const action of ["wheel", "keydown", "pointerdown"]) {
    window.addEventListener(action, () => (settled = true), { once: true, passive: true });
  }

  window.addEventListener("load", async () => {
    const place = document.querySelector(":target");
    if (!place) return;
    for (let fold = place; (fold = fold.parentElement.closest("details")); ) fold.open = true;
    const stay = () => settled || place.scrollIntoView({ behavior: "instant" });
    new ResizeObserver(stay).observe(document.querySelector("article") ?? document.body);
  });
}

// On a narrow screen the two lists of contents open over the page, and the theme leaves them open.
document.addEventListener("click", ({ target }) => {
  target.closest("a[href]")?.closest("dialog")?.close();
});
