// Putting an image into any of the editor's texts, by button, drop or paste.

const editor = document.getElementById("editor");
const dialog = document.getElementById("image-dialog");
const form = dialog.querySelector("form");
const place = dialog.querySelector("select");
const notice = dialog.querySelector("[role=alert]");
let texts = [];
let lastUsed = editor.elements.text;

function openImageDialog(target, file) {
  form.reset();
  notice.hidden = true;
  texts = [...editor.querySelectorAll("[data-text]")].filter((text) => text.offsetParent);
  place.replaceChildren(...texts.map((text) => new Option(text.ariaLabel ?? text.dataset.text, "", false, text === target)));
  dialog.showModal();
  if (!file) return;
  const one = new DataTransfer();
  one.items.add(file);
  form.elements.image.files = one.files;
  form.elements.alt.focus();
}

async function upload() {
  try {
    const answer = await fetch(form.action, { method: "POST", body: new FormData(form) });
    return answer.status === 413 ? { error: "The image is too large for this server." } : await answer.json();
  } catch {
    return { error: "The image was not stored. Testbank is not answering, or you have been logged out." };
  }
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = form.querySelector(".primary");
  button.disabled = true;
  const { markdown, error } = await upload();
  button.disabled = false;
  notice.textContent = error ?? "";
  notice.hidden = !error;
  if (error || !dialog.open) return;
  const text = texts[place.selectedIndex];
  dialog.close();
  const end = text.selectionEnd;
  const apart = text.name === "text" || text.name === "solution" ? "\n\n" : " ";
  const space = (neighbour) => (neighbour.trim() ? apart : "");
  text.setRangeText(space(text.value.slice(0, end)) + markdown + space(text.value.slice(end)), end, end, "end");
  text.focus();
  text.dispatchEvent(new Event("input", { bubbles: true }));
});

dialog.querySelector("[data-close]").addEventListener("click", () => dialog.close());
editor.querySelector("[data-add-image]").addEventListener("click", () => openImageDialog(lastUsed));
editor.addEventListener("focusin", ({ target }) => target.matches("[data-text]") && (lastUsed = target));
editor.addEventListener("paste", (event) => {
  const { files, types } = event.clipboardData;
  // A word processor copies a picture of the text along with the text. Paste only the text.
  const words = types.includes("text/plain") && types.includes("text/html");
  if (!files.length || words || !event.target.matches("[data-text]")) return;
  event.preventDefault();
  openImageDialog(event.target, files[0]);
});
editor.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  event.target.closest("[data-text]")?.classList.add("dragging");
});
editor.addEventListener("dragleave", ({ target }) => target.classList.remove("dragging"));
editor.addEventListener("drop", (event) => {
  event.target.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  openImageDialog(event.target.closest("[data-text]") ?? lastUsed, event.dataTransfer.files[0]);
});
// Puts each cursor at the end, or an image would go at the start of a text that was never focused.
for (const text of editor.querySelectorAll("[data-text]")) text.selectionStart = text.value.length;
