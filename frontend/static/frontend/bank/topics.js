// A long list of topics to choose from gets a search box, which narrows it and picks the best match.

const LONG = 20;
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

for (const select of document.querySelectorAll("select[data-narrow]")) {
  const [blank, ...options] = select.options;
  if (options.length < LONG) continue;
  const groups = new Map(options.map((option) => [option, option.closest("optgroup")]));
  const search = Object.assign(document.createElement("input"), {
    type: "search", placeholder: "Type to narrow the list", ariaLabel: "Narrow the list of topics",
  });
  search.addEventListener("input", () => {
    const typed = folded(search.value.trim());
    const found = options.filter(({ text }) => typed.split(/\s+/).every((word) => folded(text).includes(word)));
    blank.text = found.length ? "Choose…" : "No topic has those words";
    for (const group of groups.values()) group?.replaceChildren();
    for (const option of found) groups.get(option)?.append(option);
    select.replaceChildren(blank, ...new Set(found.map((option) => groups.get(option) ?? option)));
    const best = found.find(({ text }) => folded(text).startsWith(typed)) ?? found[0];
    select.value = typed && best ? best.value : "";
  });
  select.before(search);
}
