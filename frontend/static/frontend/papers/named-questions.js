// Finding questions by their text and adding them to a rule of the New paper form.

function setUpQuestionSet(set) {
  const search = set.querySelector("[type=search]");
  const chosen = set.querySelector("[data-chosen]");
  const found = set.querySelector("[data-found]");
  const boxOf = (list, id) => [...list.querySelectorAll("input")].find((box) => box.dataset.id === id);

  search.addEventListener("input", (event) => event.stopPropagation()); // typing here must not refresh the survey
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  set.addEventListener("click", ({ target }) => {
    if (!target.matches("input")) target.closest("li.entry")?.querySelector("input").click();
  });
  found.addEventListener("input", ({ target: box }) => {
    const { name, group } = set.dataset;
    boxOf(chosen, box.dataset.id)?.parentElement.remove();
    Object.assign(box, { name, value: group ? `${group};${box.dataset.id}` : box.dataset.id });
    chosen.append(box.parentElement);
    found.lastAnswer = null;
    search.focus();
  });
}

document.querySelectorAll(".question-set").forEach(setUpQuestionSet);

for (const button of document.querySelectorAll("[data-add-group]")) {
  button.addEventListener("click", () => {
    const template = button.closest("[id]").querySelector("template");
    const set = template.content.firstElementChild.cloneNode(true);
    set.dataset.group = template.parentElement.querySelectorAll(".question-set").length + 1;
    template.before(set);
    htmx.process(set);
    setUpQuestionSet(set);
    set.querySelector("[type=search]").focus();
  });
}
