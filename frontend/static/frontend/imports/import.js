// The Import page's drop zone, and the preview's suggested topics and repairs.

function setUpUploadForm(form) {
  const { file: input, text } = form.elements;
  const { megabytes, files: mostFiles, paste } = form.dataset;
  const show = () => {
    const files = [...input.files];
    const tag = ({ name }) => Object.assign(document.createElement("li"), { className: "tag", textContent: name });
    form.querySelector("[data-names]").replaceChildren(...(files.length > 1 ? files.map(tag) : []));
    // Checks the limits here, so that nobody waits for an upload that would be refused.
    const tooLarge = files.reduce((sum, { size }) => sum + size, 0) > megabytes * 2 ** 20;
    const tooMany = files.length > mostFiles ? `The limit is ${mostFiles} files. Put them in a zip.` : "";
    input.setCustomValidity(tooLarge ? `That is over the limit of ${megabytes} MB.` : tooMany);
    input.reportValidity();
  };
  input.addEventListener("change", show);
  text.addEventListener("input", () => {
    const tooLong = new Blob([text.value.replaceAll("\n", "\r\n")]).size > paste - 1000;
    text.setCustomValidity(tooLong ? "That is too much to paste. Save it as a file, and choose that." : "");
  });
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      form.classList.toggle("dragging", name === "dragover");
      if (name !== "drop") return;
      // A second drop adds to the first.
      const kept = new Map([...input.files, ...event.dataTransfer.files].map((file) => [file.name, file]));
      const joined = new DataTransfer();
      for (const file of kept.values()) joined.items.add(file);
      input.files = joined.files;
      show();
    });
  }
}

function setUpTopicOffer(input) {
  const row = input.parentElement;
  const tag = row.querySelector(".tag");
  input.addEventListener("input", () => {
    const name = input.value.trim().toLowerCase();
    const exists = [...input.list.options].some(({ value }) => value.toLowerCase() === name);
    tag.textContent = exists ? "Existing topic" : tag.dataset.unknown;
    tag.classList.toggle("warning", !exists);
    row.querySelector("[type=checkbox]").checked = Boolean(name);
  });
}

// Disables Confirm until changed columns have been read again, since it saves what the preview shows.
function setUpColumnForm(form) {
  form.addEventListener("change", () => {
    const changed = [...form.querySelectorAll("select")].some((box) => !box.selectedOptions[0].defaultSelected);
    document.querySelector("[data-confirm]")?.toggleAttribute("disabled", changed);
    form.querySelector("button").classList.toggle("primary", changed);
    form.querySelector("[role=status]").textContent = changed ? "Read the file again before you confirm." : "";
  });
}

// A repair replaces the whole preview. This puts the row that was being looked at back where it was.
function keepPlaceThroughRepairs() {
  let marks = [], pressed;
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (detail.target.id !== "import") return;
    pressed = detail.requestConfig.elt;
    const rows = [...document.querySelectorAll("li.import-row")];
    const own = pressed.closest("li") ?? rows.find((row) => row.getBoundingClientRect().bottom > 0);
    const at = Math.max(0, rows.indexOf(own));
    // If the row is gone, the nearest one that is left stays put.
    const nearest = [own, ...rows.slice(0, at).reverse(), ...rows.slice(at)].filter(Boolean);
    marks = nearest.map((row) => [row.id, row.getBoundingClientRect().top]);
  });
  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (target.id !== "import") return;
    setUpPreview();
    const [id, top] = marks.find(([id]) => document.getElementById(id)) ?? [];
    const row = document.getElementById(id);
    if (row) window.scrollBy({ top: row.getBoundingClientRect().top - top, behavior: "instant" });
    const same = [...document.getElementsByName("repair")].find(({ value }) => value === pressed.value);
    (same ?? row)?.focus({ preventScroll: true });
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("[data-for-button]")) return;
    event.preventDefault();
    event.target.closest("span, p").querySelector("button").click();
  });
}

function setUpPreview() {
  document.querySelectorAll("[data-columns]").forEach(setUpColumnForm);
  document.querySelectorAll("[list=course-topics]").forEach(setUpTopicOffer);
}

document.querySelectorAll("[data-upload]").forEach(setUpUploadForm);
setUpPreview();
keepPlaceThroughRepairs();
