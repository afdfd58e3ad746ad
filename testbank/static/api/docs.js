const docs = document.getElementById("docs");

document.documentElement.classList.toggle("dark-mode", matchMedia("(prefers-color-scheme: dark)").matches);

SwaggerUIBundle({
  domNode: docs,
  url: docs.dataset.schema,
  deepLinking: false, // it puts links inside buttons, which screen readers cannot reach
  tagsSorter: "alpha",
  validatorUrl: null, // or it would show the schema to a server outside
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = docs.dataset.csrf; // for someone who is logged in
    return request;
  },
});
