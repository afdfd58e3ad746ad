// The question editor: the fields of the chosen type, and its rows. Hidden fields keep what they hold.

const form = document.getElementById("editor");
const typeFields = JSON.parse(form.dataset.typeFields); // TYPE_FIELDS, from forms/bank/type_fields.py
const { type, text } = form.elements;
const all = (root, selector) => [...root.querySelectorAll(selector)];
const [choices, gaps, partRows] = all(form, "[data-rows]");
const rowsOf = (set) => all(set, "ol > li");
const changed = () => text.dispatchEvent(new Event("input", { bubbles: true }));
let nextKey = rowsOf(form).length;

function refresh() {
  const { parts, rows } = typeFields[type.value];
  for (const part of all(form, "[data-part]")) part.hidden = !parts.includes(part.dataset.part);
  for (const words of all(form, "[data-type]")) words.hidden = words.dataset.type !== type.value;
  for (const row of all(choices, "[data-spare]")) row.hidden = !parts.includes("match");
  const letter = (index) => (index >= 26 ? letter(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
  if (rows) all(choices, "li:not([data-spare])").forEach((row, index) => labelRow(row, rows.noun, rows.lettered ? letter(index) : index + 1));
  all(choices, "li[data-spare]").forEach((row, index) => labelRow(row, `Spare ${index + 1}`, ""));
  rowsOf(gaps).forEach((row, index) => labelRow(row, "Gap", index + 1));
  rowsOf(partRows).forEach((row, index) => labelRow(row, "Part", `(${letter(index).toLowerCase()})`));
}

function labelRow(row, noun, mark) {
  row.querySelector(".row-mark").textContent = mark;
  for (const control of all(row, "[data-label]")) {
    control.ariaLabel = control.dataset.label.replace("#", `${noun} ${mark}`.trim());
  }
}

function addRow(set, spare = false) {
  const row = set.querySelector("template").content.firstElementChild.cloneNode(true);
  const key = nextKey++;
  row.querySelector("[type=hidden]").value = key;
  for (const field of all(row, "[name]")) field.name = field.name.replace("KEY", key);
  row.toggleAttribute("data-spare", spare);
  set.querySelector("ol").append(row);
  return row;
}

function markGap(row) {
  const mark = `[[${rowsOf(gaps).length}]]`;
  if (text.value.includes(mark)) return;
  const selected = text.value.slice(text.selectionStart, text.selectionEnd);
  const answer = selected.includes("[[") ? "" : selected.trim();
  const start = answer ? text.selectionStart + selected.indexOf(answer) : text.selectionEnd;
  row.querySelector("textarea").value = answer;
  text.setRangeText(mark, start, start + answer.length, "end");
}

// Puts a removed gap's answer back into the text, and renumbers the later gaps.
function unmarkGap(row) {
  const removed = rowsOf(gaps).indexOf(row) + 1;
  const [answer] = row.querySelector("textarea").value.split("\n");
  text.value = text.value.replace(/\[\[(\d{1,3})\]\]/g, (mark, number) =>
    +number === removed ? answer : +number > removed ? `[[${number - 1}]]` : mark);
}

function applyRowButton(set, button) {
  const row = button.closest("li");
  const visible = rowsOf(set).filter((each) => !each.hidden);
  const place = visible.indexOf(row);
  const action = button.dataset.do;
  if (action === "up") visible[place - 1]?.before(row);
  if (action === "down") visible[place + 1]?.after(row);
  if (action === "feedback") {
    const feedback = row.querySelector("[name$=feedback]");
    [button.hidden, feedback.hidden] = [true, false];
    return feedback;
  }
  if (action !== "remove") return button;
  if (set === gaps) unmarkGap(row);
  row.remove();
  return set.querySelector("[data-add]");
}

for (const set of [choices, gaps, partRows]) {
  set.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (!button) return;
    let next;
    if ("add" in button.dataset) {
      const spare = button.dataset.add === "spare";
      const row = addRow(set, spare);
      if (set === gaps) markGap(row);
      next = row.querySelector(spare ? "[name$=match]" : "textarea");
    } else next = applyRowButton(set, button);
    refresh();
    next.focus();
    changed();
  });
}

choices.addEventListener("input", ({ target }) => {
  if (!typeFields[type.value].rows?.one_correct || !target.name.endsWith("-correct")) return;
  for (const box of all(choices, "[name$=-correct]")) if (box !== target) box.checked = false;
});

if (!rowsOf(choices).length) for (let count = 0; count < 4; count++) addRow(choices);
type.addEventListener("input", refresh);
window.addEventListener("pageshow", refresh);
refresh();
