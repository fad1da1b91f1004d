// Paper is white and cannot unfold. So a page is printed in the light theme, with its derivations
// and solutions open, and is put back afterwards.
{
  const settings = document.documentElement.dataset;
  let before = null;

  window.addEventListener("beforeprint", () => {
    const closed = document.querySelectorAll(".bd-article details:not([class], [open])");
    before ??= { theme: settings.theme, closed };
    settings.theme = "light";
    for (const fold of closed) fold.open = true;
  });

  window.addEventListener("afterprint", () => {
    if (!before) return;
    settings.theme = before.theme;
    for (const fold of before.closed) fold.open = false;
    before = null;
  });
}
