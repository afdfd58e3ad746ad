// The editor's topic picker. Only the best matches are drawn, however many topics the course has.

const MOST_SHOWN = 30;
const box = document.getElementById("topics");
const search = box.querySelector("[role=combobox]");
const list = box.querySelector("[role=listbox]");
const chosen = box.querySelector(".chosen-topics");
const status = box.querySelector("[role=status]");
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const topics = JSON.parse(box.dataset.topics).map(([id, name, unit]) => ({ id, name, unit, key: folded(name), words: folded(`${name} ${unit}`) }));
let matches = [];
let active = 0;

function open() {
  const typed = folded(search.value.trim());
  const words = typed.split(/\s+/);
  const taken = new Set([...chosen.querySelectorAll("input")].map((input) => input.value));
  const rank = ({ key }) => (key === typed ? 0 : key.startsWith(typed) ? 1 : words.every((word) => key.includes(word)) ? 2 : 3);
  const found = topics.filter((topic) => !taken.has(topic.id) && words.every((word) => topic.words.includes(word)));
  matches = found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_SHOWN);
  list.replaceChildren(...matches.map(({ name, unit }, index) => {
    const option = Object.assign(document.createElement("li"), { id: `topic-match-${index}`, role: "option", textContent: name });
    if (unit) option.dataset.unit = unit;
    return option;
  }));
  const more = found.length > MOST_SHOWN ? `The first ${MOST_SHOWN} of ${found.length.toLocaleString("en")}. Type to narrow them.` : "";
  status.textContent = found.length ? more : "No other topic has those words.";
  list.hidden = !found.length;
  search.ariaExpanded = String(!list.hidden);
  highlight(0);
}

function close() {
  list.hidden = true;
  search.ariaExpanded = "false";
  search.removeAttribute("aria-activedescendant");
  status.textContent = "";
}

function highlight(index) {
  active = index;
  [...list.children].forEach((option, place) => (option.ariaSelected = String(place === index)));
  search.setAttribute("aria-activedescendant", `topic-match-${index}`);
  list.children[index]?.scrollIntoView({ block: "nearest" });
}

function choose({ id, name }) {
  const row = box.querySelector("template").content.firstElementChild.cloneNode(true);
  row.querySelector("input").value = id;
  row.querySelector("[data-name]").textContent = name;
  chosen.append(row);
  search.value = "";
  close();
}

search.addEventListener("input", open);
search.addEventListener("click", open);
// Closes on click, not on blur: closing shifts the page, and the click would miss its target.
document.addEventListener("click", ({ target }) => target !== search && close());
search.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step || event.key === "Enter") event.preventDefault();
  if (step) list.hidden ? open() : highlight((active + step + matches.length) % matches.length);
  if (event.key === "Enter" && !list.hidden) choose(matches[active]);
  if (event.key === "Escape" || event.key === "Tab") close();
});
list.addEventListener("mousedown", (event) => event.preventDefault());
list.addEventListener("click", ({ target }) => target !== list && choose(matches[[...list.children].indexOf(target)]));
chosen.addEventListener("click", ({ target }) => {
  if (!target.matches("button")) return;
  if ("main" in target.dataset) chosen.prepend(target.parentElement);
  else target.parentElement.remove();
  search.focus();
});
