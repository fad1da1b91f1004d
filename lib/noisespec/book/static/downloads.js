// Every link to a file saves that file: a figure's numbers and SVG, a table, and the page's source.
//
// From file://, a browser ignores a link's `download` attribute, and shows the file in place of
// saving it. It does save what a script has made. So the build writes each file once more, inside
// a script with the same name and ".js" (see _scripts.py), and a click runs that script.
document.addEventListener("DOMContentLoaded", () => {
  function save(name, base64) {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    link.download = name;
    link.click();
  }

  function saveThroughScript(event) {
    event.preventDefault();
    const { href, download } = event.currentTarget;
    const script = document.createElement("script");
    script.src = `${href}.js`;
    script.onload = () => save(download, script.base64);
    script.onerror = () => location.assign(href); // the browser shows the file, or why it cannot
    document.head.append(script);
  }

  for (const link of document.querySelectorAll("a.download.internal, a.btn-download-source-button")) {
    link.download = decodeURIComponent(link.pathname.split("/").pop());
    link.removeAttribute("target");
    if (location.protocol === "file:") link.addEventListener("click", saveThroughScript);
  }
});
