// Keeps the New paper form's suggestions and its graph in step with what is ticked.

const form = document.getElementById("blueprint");

if (form) {
  const nodes = [...form.querySelectorAll(".node")];
  const keys = new Map([...form.querySelectorAll("[name=key_topics]")].map((box) => [box.value, box]));

  const markKeys = () => {
    for (const node of nodes) node.classList.toggle("tested", keys.get(node.dataset.topic).checked);
  };
  const showSurvey = () => {
    const json = document.getElementById("live")?.dataset.json;
    if (!json) return;
    const { suggestions, range, untaught, informative, grid } = JSON.parse(json);
    for (const [name, value] of Object.entries(suggestions)) {
      document.getElementById(`id_${name}`).placeholder = value;
    }
    document.getElementById("range").textContent = range;
    for (const node of nodes) node.classList.toggle("untaught", untaught.includes(node.dataset.topic));
    for (const note of form.querySelectorAll("[data-informative]")) {
      note.hidden = note.dataset.informative !== String(informative);
    }
    form.dispatchEvent(new CustomEvent("surveyed", { detail: grid }));
  };

  for (const node of nodes) node.addEventListener("click", () => keys.get(node.dataset.topic).click());
  // A browser's arrows would start a blank number from zero, not from its suggestion.
  form.addEventListener("keydown", ({ key, target }) => {
    if (target.type === "number" && !target.value && /^Arrow(Up|Down)$/.test(key)) {
      target.value = target.placeholder;
    }
  });
  form.addEventListener("change", markKeys);
  form.addEventListener("htmx:afterSwap", showSurvey);
  window.addEventListener("pageshow", markKeys);
  markKeys();
  document.addEventListener("DOMContentLoaded", showSurvey); // once the table's script is listening
}
