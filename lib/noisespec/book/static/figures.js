// A click on a figure, or Enter, opens it as large as the window allows. That is no gain on a phone,
// so the view can also zoom in, and then scrolls. noisespec.css gives it its looks.
document.addEventListener("DOMContentLoaded", () => {
  function enlarge(figure) {
    const view = document.createElement("dialog");
    view.className = "enlarged";
    view.setAttribute("aria-label", "Enlarged figure");
    view.innerHTML = `
      <header><button>Zoom in</button><button autofocus>Close</button></header>
      <div class="frame"><img></div>`;
    const zoomButton = view.querySelector("button");
    const frame = view.querySelector(".frame");
    const image = Object.assign(view.querySelector("img"), { src: figure.src, alt: figure.alt });

    // `across` and `down`, each from 0 to 1, are the point of the figure to bring to the middle.
    function toggleZoom(across, down) {
      const zoomed = view.classList.toggle("zoomed");
      zoomButton.textContent = zoomed ? "Zoom out" : "Zoom in";
      frame.tabIndex = zoomed ? 0 : -1;
      frame.scrollLeft = across * image.width - frame.clientWidth / 2;
      frame.scrollTop = down * image.height - frame.clientHeight / 2;
      if (zoomed) frame.focus(); // so that the arrow keys scroll it
    }

    view.addEventListener("click", ({ target, offsetX, offsetY }) => {
      if (target === image) toggleZoom(offsetX / image.width, offsetY / image.height);
      else if (target === zoomButton) toggleZoom(0, 0);
      else view.close();
    });
    // Sphinx listens for Escape on the whole page, and would cancel the browser's own closing.
    view.addEventListener("keydown", (event) => {
      if (event.key === "Escape") view.close();
    });
    view.addEventListener("close", () => view.remove());
    document.body.append(view);
    view.showModal();
  }

  for (const link of document.querySelectorAll(".bd-article figure a.image-reference")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      enlarge(link.querySelector("img"));
    });
  }
});
