document.getElementById("print-labels")?.addEventListener("click", () => window.print());
