// Swagger UI, started from a file because the Content-Security-Policy allows no inline script.
const docs = document.getElementById("docs");
SwaggerUIBundle({
  domNode: docs,
  url: docs.dataset.schema,
  validatorUrl: null, // the default asks a public server
  docExpansion: "none",
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = docs.dataset.csrf; // "Try it out" runs on the reader's own session
    return request;
  },
});
