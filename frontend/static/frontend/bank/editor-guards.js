// Keeps what is typed in the question or passage editor from being lost.

const form = document.getElementById("editor");
let unsaved = "unsaved" in form.dataset;

// Stops a very large form here: the server would refuse it unread, and what was typed would be lost.
form.addEventListener("submit", (event) => {
  const limit = Number(form.dataset.limit);
  const size = [...new FormData(form).values()].join("").length;
  if (size <= 4 * limit) return void (unsaved = false);
  event.preventDefault();
  const notice = form.querySelector("[data-too-long]");
  notice.textContent = `The form holds ${size.toLocaleString("en")} characters; the limit is ${limit.toLocaleString("en")}.`;
  notice.hidden = false;
  notice.focus();
});
form.addEventListener("input", () => (unsaved = true));
form.querySelector("[data-cancel]").addEventListener("click", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
