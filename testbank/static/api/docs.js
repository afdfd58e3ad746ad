const docs = document.getElementById("docs");

const dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.onchange();

SwaggerUIBundle({
  domNode: docs,
  url: docs.dataset.schema,
  deepLinking: false, // it puts links inside buttons, which screen readers cannot reach
  filter: true, // a long list is drawn only as it is scrolled to, so the browser cannot search it
  tagsSorter: "alpha",
  validatorUrl: null, // or it would show the schema to a server outside
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = docs.dataset.csrf; // for someone who is logged in
    return request;
  },
});
