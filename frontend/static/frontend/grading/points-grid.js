// The grid of points: moving by keyboard, and saving each field as it is left.

const form = document.querySelector("[data-grid]");
const problems = new Map(); // why each field is unsaved
const queued = new Set();
let queue = Promise.resolve(), waiting = 0;

async function saveField(input) {
  queued.delete(input);
  const key = input.name.slice("cell:".length);
  const seen = form.elements[`seen:${key}`];
  const body = new FormData();
  for (const { name, value } of [form.elements.csrfmiddlewaretoken, input, seen]) body.set(name, value);
  let answer;
  try {
    answer = await (await fetch(location.href, { method: "POST", body, headers: { Accept: "application/json" } })).json();
  } catch {
    answer = { error: "Testbank is not answering. Press Enter in the field to try again.", fields: {} };
  }
  // After a clash with another marker, this lets a second Enter overrule them.
  if (answer.fields[key]) seen.value = answer.fields[key].seen;
  if (answer.error) problems.set(input, `${input.ariaLabel}: ${answer.error}`);
  else problems.delete(input);
  input.ariaInvalid = String(Boolean(answer.error));
  input.classList.toggle("doubtful", seen.value.startsWith("?"));
}

function showState() {
  const error = form.querySelector("[data-error]");
  error.textContent = [...problems.values()].join(" ");
  error.hidden = !problems.size;
  form.querySelector("[data-saved]").textContent = waiting ? "Saving…" : problems.size ? "Some points are not saved." : "All points are saved.";
}

function queueSave(input) {
  if (queued.has(input)) return;
  queued.add(input);
  waiting += 1;
  showState();
  queue = queue.then(() => saveField(input)).then(() => {
    waiting -= 1;
    showState();
  });
}

function moveFocus(event) {
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  const input = event.target, cell = input.closest("td");
  if (!step || !cell) return;
  event.preventDefault();
  if (event.key === "Enter" && problems.has(input)) queueSave(input);
  const rows = [...form.querySelectorAll("tbody tr")];
  const row = rows[rows.indexOf(cell.parentElement) + step];
  const next = (row?.cells[cell.cellIndex] ?? row?.cells[1])?.querySelector("input") ?? input;
  input.blur(); // saves the last field too
  next.focus();
  next.select();
}

form?.addEventListener("change", ({ target }) => queueSave(target));
form?.addEventListener("keydown", moveFocus);
window.addEventListener("beforeunload", (event) => {
  document.activeElement?.blur();
  if (waiting || problems.size) event.preventDefault();
});
