// Sends scans one file at a time, so that any number fit in a request and a refused one stops no other.

const form = document.querySelector("[data-scans]");
let isSending = false, hasRefusals = false;

/** Send one file, and resolve to the reasons why it was refused. */
function sendFile(file, onProgress) {
  const { megabytes } = form.dataset;
  if (file.size > megabytes * 2 ** 20) return [`${file.name}: It is over the limit of ${megabytes} MB. Split it.`];
  const body = new FormData();
  body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
  body.set("file", file);
  return new Promise((resolve) => {
    const request = Object.assign(new XMLHttpRequest(), { responseType: "json" });
    request.upload.addEventListener("progress", ({ loaded }) => onProgress(loaded));
    request.addEventListener("loadend", () => {
      const cause = request.status === 413 ? "It is too large for this server." : "It did not arrive. Upload it again.";
      resolve(request.response?.errors ?? [`${file.name}: ${cause}`]);
    });
    request.open("POST", location.pathname);
    request.setRequestHeader("Accept", "application/json");
    request.send(body);
  });
}

async function sendFiles(event) {
  const files = [...form.elements.file.files];
  if (!files.length) return;
  event.preventDefault();
  const [sending, refused, button] = ["[data-sending]", "[data-refused]", "button"].map((part) => form.querySelector(part));
  const bar = Object.assign(sending.querySelector("progress"), { max: files.reduce((sum, { size }) => sum + size, 1) });
  const reasons = [];
  let sent = 0;
  isSending = button.disabled = refused.hidden = true;
  sending.hidden = false;
  for (const [n, file] of files.entries()) {
    sending.querySelector("p").textContent = `Uploading file ${n + 1} of ${files.length}. Keep this page open.`;
    reasons.push(...(await sendFile(file, (bytes) => (bar.value = sent + bytes))));
    sent += file.size;
  }
  isSending = button.disabled = false;
  hasRefusals = reasons.length > 0;
  if (!hasRefusals) return location.assign(location.pathname);
  refused.querySelector("ul").replaceChildren(...reasons.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
  refused.querySelector("[data-kept]").hidden = reasons.length >= files.length;
  sending.hidden = true;
  refused.hidden = false;
  form.reset();
}

form?.addEventListener("submit", sendFiles);
window.addEventListener("beforeunload", (event) => isSending && event.preventDefault());
// The end of an earlier reading reloads the page, which would lose the chosen files or their refusals.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const isBusy = isSending || hasRefusals || form?.elements.file.files.length;
  if (isBusy && event.detail.xhr.getResponseHeader("HX-Refresh")) event.preventDefault();
});
