// Saves each tick in the question list at once, so that it lasts across pages and searches.

const form = document.querySelector("[data-ticks]");
const boxes = [...form.querySelectorAll('[name="selected"]')];
const wholePage = form.querySelector("[data-select-all]");
const bulk = form.querySelector("[data-bulk]");
const refusal = form.querySelector("[data-refusal]");

let ticked = JSON.parse(form.dataset.ticked); // as the server last gave them
let saving = Promise.resolve();
let waiting = 0;

function show() {
  for (const box of boxes) {
    const position = ticked.indexOf(box.dataset.id) + 1;
    box.checked = position > 0;
    box.nextElementSibling.textContent = position || "";
  }
  const here = boxes.filter((box) => box.checked).length;
  if (wholePage) wholePage.checked = here === boxes.length;
  if (bulk) bulk.querySelector("[data-here]").textContent = here;
  form.querySelector("[data-count]").textContent = ticked.length;
  form.querySelector(".tick-bar").classList.toggle("shown", ticked.length > 0 || !refusal.hidden);
}

// Requests go one at a time, so that the order in which boxes were ticked is the order that is stored.
function save(changed) {
  const body = new URLSearchParams(changed.map((box) => [box.checked ? "tick" : "untick", box.value]));
  body.set("csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value);
  if (!waiting++) refusal.hidden = true;
  saving = saving.then(async () => {
    let problem;
    try {
      const answer = await fetch(form.dataset.ticks, { method: "POST", body, keepalive: true });
      ({ ticked, refusal: problem } = await answer.json());
    } catch {
      problem = "A tick was not saved. Reload the page, and try again.";
    }
    if (problem) Object.assign(refusal, { textContent: problem, hidden: false });
    if (!--waiting) show();
  });
}

// Leaving the page waits for the ticks, or the next page would not show them.
function holdBack(event, repeat) {
  if (!waiting) return;
  event.preventDefault();
  saving.then(() => setTimeout(() => refusal.hidden && repeat()));
}

form.addEventListener("change", ({ target }) => {
  if (target === wholePage) save(boxes);
  else if (boxes.includes(target)) save([target]);
});
document.addEventListener("submit", (event) => holdBack(event, () => event.target.requestSubmit(event.submitter)));
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) holdBack(event, () => link.click());
});

// The ticks may have changed in another tab, or since the browser stored this page for its Back button.
document.addEventListener("visibilitychange", () => document.hidden || save([]));
if (performance.getEntriesByType("navigation")[0]?.type === "back_forward") save([]);

// The bulk changes stay open from page to page, except on a phone, where they would cover the list.
if (bulk && matchMedia("(min-width: 56rem)").matches) {
  bulk.open ||= sessionStorage.getItem("bulk-open") === "true";
  bulk.addEventListener("toggle", () => sessionStorage.setItem("bulk-open", bulk.open));
}
show();
