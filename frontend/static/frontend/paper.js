// A change redraws the whole paper. This keeps the reader's place, their focus and what they had unfolded.

const byId = (id) => document.getElementById(id);
const foldName = (fold) => fold.id || `${fold.closest("[id]").id} ${fold.className}`;
const folds = () => [...document.querySelectorAll("#paper details:not(.more)")];
const topOf = (element) => element.getBoundingClientRect().top;
let before;

// What should stay still, best first: the question acted on, or else whatever is being read.
function landmarks(source) {
  const inView = [...document.querySelectorAll("#paper .entry")].filter((entry) => entry.getBoundingClientRect().bottom > 0);
  const own = source.closest(".entry, [data-landmark]");
  const reading = source.closest(".last-change") && scrollY > 0 ? inView : [];
  return (own ? [own] : reading).map((element) => ({ id: element.id, top: topOf(element) }));
}

document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const source = detail.requestConfig.elt;
  const entry = source.closest(".entry");
  before = {
    scroll: scrollY,
    landmarks: landmarks(source),
    open: folds().filter((fold) => fold.open).map(foldName),
    focus: [source.dataset.then, document.activeElement.id, entry?.id, entry?.nextElementSibling?.id, "undo", "questions"],
  };
});

document.addEventListener("htmx:afterSwap", () => {
  if (!before) return;
  const { scroll, landmarks, open, focus } = before;
  before = null;
  for (const fold of folds()) fold.open ||= open.includes(foldName(fold));
  const mark = landmarks.find(({ id }) => byId(id));
  scrollTo(scrollX, mark ? scrollY + topOf(byId(mark.id)) - mark.top : scroll);
  const mistake = document.querySelector("#paper [data-focus]");
  if (mistake) mistake.focus();
  else focus.map(byId).find((element) => element?.checkVisibility() && !element.disabled)?.focus({ preventScroll: true });
  byId("announcement").textContent = byId("standing")?.textContent ?? "";
  document.querySelectorAll("#paper .graph").forEach(traceEdges);
});

document.addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll(".more[open]")) menu.open = menu.contains(target);
});
document.addEventListener("keydown", ({ key, target }) => {
  const menu = target.closest(".more[open]");
  if (key !== "Escape" || !menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});
