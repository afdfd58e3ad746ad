// The Review page's keys. Each presses the control that names it in `data-key`.

const field = document.getElementById("text");
field?.select();

document.querySelector("[data-untick]")?.addEventListener("click", ({ currentTarget }) => {
  for (const box of currentTarget.form.querySelectorAll(":checked")) box.checked = false;
});

let isLeaving = false;
document.addEventListener("submit", (event) => {
  if (isLeaving) event.preventDefault(); // a second key was meant for the next doubt, which has not come yet
  isLeaving = true;
});
window.addEventListener("pageshow", () => (isLeaving = false));

document.addEventListener("keydown", (event) => {
  // A key that is held down must not decide doubts that nobody has seen.
  if (event.repeat && event.key === "Enter") event.preventDefault();
  if (event.repeat || event.ctrlKey || event.metaKey || isLeaving) return;
  if (event.key === "Enter" && event.target.closest("a, button, summary")) return;
  const key = event.altKey ? `alt+${event.code.replace("Digit", "")}` : event.key.toLowerCase();
  const control = [...document.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === key);
  if (!control) return;
  event.preventDefault();
  control.click();
});
