// Shows which row each typed letter lands on, so that a slip is seen before it shifts every answer.

const form = document.querySelector("[data-rows]");
const rowsByVersion = JSON.parse(form.dataset.rows);

function echoLetters() {
  const rows = rowsByVersion[form.elements.version.value];
  const typed = form.elements.letters.value.toUpperCase().match(/\([^()]*\)?|[^\s,]/g) ?? [];
  const words = rows ? [`${typed.length} of ${rows.length}`, ...typed.map((letters, n) => `${rows[n] ?? "extra"}: ${letters}`)] : [];
  const spans = words.map((textContent) => Object.assign(document.createElement("span"), { textContent }));
  form.querySelector("[data-echo]").replaceChildren(...spans);
}

form.addEventListener("input", echoLetters);
echoLetters();
