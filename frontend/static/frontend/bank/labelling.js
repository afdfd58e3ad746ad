// The labelling queue. The next question shows at once; saves are sent in the background, one at a time.

const byId = (id) => document.getElementById(id);
const form = byId("queue");
const names = new Map(JSON.parse(form.dataset.topics));
const units = new Map(JSON.parse(form.dataset.topics).map(([id, name, unit]) => [id, unit === name ? "" : unit]));
const levels = [...form.querySelectorAll("[data-bloom]")];
const [search, matchList, steps, minutes] = ["search", "matches", "steps", "minutes"].map(byId);
const SURE_ENOUGH = 0.9; // for a suggested topic to be offered in place of an estimated one
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

let cards = []; // the first is on show
let history = [];
let skipped = [];
let matches = [];
let activeMatch = 0;
let requests = Promise.resolve();
let unsaved = 0;
let exhausted = false;
let retry;

// Talking to the server

async function post(path, fields) {
  const body = new URLSearchParams([["csrfmiddlewaretoken", form.elements.csrfmiddlewaretoken.value], ...fields]);
  const answer = await fetch(`${form.dataset.url}${path}/`, { method: "POST", body }).catch(() => null);
  if (answer?.headers.get("Content-Type") === "application/json") return answer.json();
  if (answer?.status === 404) return { error: "It is no longer in the course." };
  return { error: "Testbank is not answering, or you have been logged out. Try again, or reload the page." };
}

function report(problem) {
  Object.assign(byId("problem"), { textContent: problem, hidden: !problem });
}

function fetchCards() {
  clearTimeout(retry);
  requests = requests.then(async () => {
    const replaceable = (card) => !card.suggested && !card.touched;
    const kept = () => cards.filter((card) => !replaceable(card));
    if (kept().length > 2) return;
    const held = [...skipped, ...kept()].map(({ id }) => id);
    const answer = await post("next", [["held", held.join()]]);
    if (answer.error || answer.problem) report(answer.error || answer.problem);
    if (answer.cards) {
      const shown = cards[0];
      // A decision taken while this request was out is not yet known to the server.
      const known = new Set([...skipped, ...kept(), ...history.filter((card) => card.saving)].map(({ id }) => id));
      const fresh = answer.cards.filter(({ id }) => !known.has(id)).map(prepareCard);
      if (shown && replaceable(shown)) {
        const again = fresh.find(({ id }) => id === shown.id);
        cards = [again?.suggested ? again : shown, ...kept(), ...fresh.filter((card) => card !== again)];
        if (!again && fresh.some((card) => card.suggested)) cards.shift();
      } else cards = [...kept(), ...fresh];
      exhausted = !answer.cards.length;
      byId("left").textContent = answer.left.toLocaleString("en");
      if (cards[0] !== shown || !shown) show();
    }
    if (cards.length ? replaceable(cards[0]) : !exhausted) retry = setTimeout(fetchCards, 1000);
  });
}

function save(card, labels) {
  const fields = [...labels.topics.map((id) => ["topics", id]), ["bloom", labels.bloom ?? ""], ["steps", labels.steps ?? ""]];
  fields.push(["minutes", labels.minutes ?? ""], ...(labels.estimated ?? []).map((name) => ["estimated", name]));
  unsaved += 1;
  card.saving = true;
  requests = requests.then(async () => {
    const answer = await post(card.id, [["version", card.version], ...fields]);
    unsaved -= 1;
    card.saving = false;
    if (!answer.error) {
      card.version = answer.version;
      byId("left").textContent = answer.left.toLocaleString("en");
      return;
    }
    if (answer.card && answer.card.version !== card.version) Object.assign(card, prepareCard(answer.card), { touched: true });
    history = history.filter((other) => other !== card);
    cards = [card, ...cards.filter((other) => other !== card)];
    byId("last").textContent = "";
    report(`${card.name} was not saved. ${answer.error}`);
    show();
  });
}

// Showing a question

function prepareCard(card) {
  const { own, suggested } = card;
  const given = (name) => (own.estimated.includes(name) ? null : own[name]);
  const hasTopics = Boolean(given("topics")?.length);
  const chances = new Map(hasTopics ? [] : suggested?.ranking.filter(([id]) => names.has(id)));
  const [likeliest] = chances.keys();
  const keepsTopics = own.topics.length && !(chances.get(likeliest) >= SURE_ENOUGH);
  const topics = keepsTopics ? [...own.topics] : [...chances.keys()].slice(0, 1);
  const labels = {
    topics,
    bloom: given("bloom") ?? suggested?.bloom ?? own.bloom,
    steps: given("steps") ?? suggested?.steps ?? own.steps,
    minutes: own.minutes,
  };
  const options = [...new Set([...topics, ...own.topics, ...chances.keys()])];
  return { ...card, chances, options, labels, decided: { topics: hasTopics, bloom: given("bloom"), steps: given("steps") } };
}

function show() {
  const [card] = cards;
  form.hidden = !card;
  byId("finished").hidden = Boolean(card) || !exhausted;
  byId("finished").querySelector("[data-do=again]").hidden = !skipped.length;
  if (!card) return;
  Object.assign(byId("name"), { textContent: card.name, href: card.url });
  byId("category").textContent = card.category;
  Object.assign(byId("note"), { textContent: `To check: ${card.note}`, hidden: !card.note });
  byId("timing").hidden = !card.own.estimated.includes("minutes");
  byId("text").innerHTML = card.html; // sanitised when it was stored
  Object.assign(byId("passage"), { innerHTML: card.passage, hidden: !card.passage });
  byId("key").innerHTML = card.key;
  byId("pending").hidden = Boolean(card.suggested);
  closeSearch();
  showLabels();
  if (byId("card").getBoundingClientRect().top < 0) byId("card").scrollIntoView();
}

function showLabels() {
  const { options, chances, labels, decided, suggested, own } = cards[0];
  byId("options").replaceChildren(...options.map((id, index) => {
    const row = form.querySelector("template").content.firstElementChild.cloneNode(true);
    const [pick, also] = row.children;
    const [key, name, note] = pick.children;
    const place = labels.topics.indexOf(id);
    key.textContent = index + 1;
    name.textContent = names.get(id) ?? id;
    if (units.get(id)) name.dataset.unit = units.get(id);
    if (place >= 0 && labels.topics.length > 1) note.textContent = place ? "also" : "main";
    else if (chances.has(id)) note.textContent = `${Math.round(100 * chances.get(id))}% sure`;
    pick.ariaPressed = String(place >= 0);
    also.textContent = place < 0 ? "Also" : "Drop";
    also.ariaLabel = `${also.textContent} ${name.textContent}`;
    pick.addEventListener("click", () => chooseTopic(id, false));
    also.addEventListener("click", () => chooseTopic(id, true));
    return row;
  }));
  for (const button of levels) button.ariaPressed = String(Number(button.dataset.bloom) === labels.bloom);
  if (document.activeElement !== steps) steps.value = labels.steps ?? "";
  if (document.activeElement !== minutes) minutes.value = labels.minutes ?? "";
  byId("minutes-mark").hidden = Boolean(decided.minutes);
  for (const tag of form.querySelectorAll("[data-suggested]")) {
    const name = tag.dataset.suggested;
    const estimated = own.estimated.includes(name) && String(own[name]) === String(labels[name]);
    tag.textContent = estimated ? "Estimated" : "Suggested";
    tag.hidden = !(suggested || estimated) || Boolean(decided[name]);
  }
}

function focusCard() {
  byId("card").focus({ preventScroll: true });
}

// Deciding

function set(label, value) {
  const [card] = cards;
  card.labels[label] = value;
  card.decided[label] = card.touched = true;
  showLabels();
}

function chooseTopic(id, further) {
  const { options, labels: { topics } } = cards[0];
  if (!options.includes(id)) options.push(id);
  closeSearch();
  if (!further) set("topics", [id]);
  else set("topics", topics.includes(id) ? topics.filter((other) => other !== id) : [...topics, id]);
}

function moveOn(words) {
  history.push(cards.shift());
  byId("last").textContent = words;
  report("");
  show();
  fetchCards();
}

const commands = {
  fewer: () => set("steps", Math.max((cards[0].labels.steps ?? 2) - 1, 1)),
  more: () => set("steps", Math.min((cards[0].labels.steps ?? 0) + 1, 1000)),
  find: () => search.focus(),
  accept() {
    const [card] = cards;
    const { topics, bloom, steps: count } = card.labels;
    if (!topics.length) return report("Pick a topic first.");
    if (!bloom) return report("Pick a Bloom level first.");
    if (!Number.isInteger(count) || count < 1 || count > 1000) return report("Steps must be a whole number from 1 to 1,000.");
    save(card, card.labels);
    moveOn(`${card.name}: ${topics.map((id) => names.get(id)).join(", ")}.`);
  },
  skip() {
    skipped.push(cards[0]);
    moveOn(`Skipped ${cards[0].name}.`);
  },
  back() {
    const card = history.pop();
    if (!card) return;
    if (skipped.includes(card)) skipped.pop();
    else save(card, card.own);
    card.touched = true;
    cards = [card, ...cards.filter(({ id }) => id !== card.id)];
    byId("last").textContent = `Back at ${card.name}, which is as it was before.`;
    show();
  },
  again() {
    history = history.filter((card) => !skipped.includes(card));
    skipped = [];
    fetchCards();
  },
};

// Searching for a topic

function showMatches() {
  const typed = folded(search.value.trim());
  const holds = (text) => typed.split(/\s+/).every((word) => folded(text).includes(word));
  const rank = (id) => (folded(names.get(id)).startsWith(typed) ? 0 : holds(names.get(id)) ? 1 : 2);
  const fits = (id) => holds(`${names.get(id)} ${units.get(id)}`);
  const found = typed ? [...names.keys()].filter(fits).sort((a, b) => rank(a) - rank(b)) : [];
  matches = found.slice(0, 8);
  const rows = matches.length || !typed ? matches.map((id) => names.get(id)) : ["No topic has those words."];
  if (found.length > matches.length) rows.push(`And ${found.length - matches.length} more. Type to narrow them.`);
  matchList.replaceChildren(...rows.map((textContent, index) =>
    Object.assign(document.createElement("li"), { id: `match-${index}`, role: "option", textContent })));
  matches.forEach((id, index) => units.get(id) && (matchList.children[index].dataset.unit = units.get(id)));
  matchList.hidden = !typed;
  search.ariaExpanded = String(Boolean(typed));
  highlight(0);
}

function highlight(index) {
  activeMatch = index;
  matches.forEach((_, place) => (matchList.children[place].ariaSelected = String(place === index)));
  search.setAttribute("aria-activedescendant", matches.length ? `match-${index}` : "");
}

function closeSearch() {
  search.value = "";
  showMatches();
  focusCard();
}

search.addEventListener("input", () => {
  cards[0].touched = true;
  showMatches();
});
search.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (event.isComposing || !(step || ["Enter", "Escape"].includes(event.key))) return;
  event.preventDefault();
  if (event.key === "Escape") closeSearch();
  else if (matches.length && step) highlight((activeMatch + step + matches.length) % matches.length);
  else if (matches.length) chooseTopic(matches[activeMatch], event.shiftKey);
});
matchList.addEventListener("click", (event) => {
  const id = matches[[...matchList.children].indexOf(event.target)];
  if (id) chooseTopic(id, event.shiftKey);
});

// Keys and clicks

const KEYS = { enter: "accept", s: "skip", z: "back", "/": "find", "-": "fewer", "+": "more", "=": "more" };

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input")) return;
  const key = event.key.toLowerCase();
  if ((key === "enter" && event.target.matches("a, button, summary")) || (!cards.length && key !== "z")) return;
  // Finds a number key by its place on the keyboard, since Shift changes what a number key types.
  const number = /^(?:Digit|Numpad)([1-9])$/.exec(event.code)?.[1];
  const level = levels.find((button) => button.ariaKeyShortcuts.toLowerCase() === key);
  if (KEYS[key]) {
    if (!event.repeat || KEYS[key] === "more" || KEYS[key] === "fewer") commands[KEYS[key]]();
  } else if (level) set("bloom", Number(level.dataset.bloom));
  else if (cards[0].options[number - 1]) chooseTopic(cards[0].options[number - 1], event.shiftKey);
  else return;
  event.preventDefault();
});
document.addEventListener("click", ({ target, detail }) => {
  const button = target.closest("[data-do], [data-bloom]");
  if (!button) return;
  if (detail) focusCard(); // after a click with the mouse, Enter accepts
  if (button.dataset.do) commands[button.dataset.do]();
  else set("bloom", Number(button.dataset.bloom));
});
steps.addEventListener("input", () => set("steps", steps.value ? Number(steps.value) : null));
minutes.addEventListener("input", () => set("minutes", minutes.value ? Number(minutes.value) : null));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  commands.accept();
});
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

fetchCards();
