// Copies a new one-time link. Browsers offer the clipboard only over HTTPS and on loopback.

{
  const [link, button, outcome] = ["link", "copy-link", "copied"].map((id) => document.getElementById(id));
  link.addEventListener("focus", () => link.select());
  link.select();
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(link.value);
      outcome.textContent = "Copied.";
    } catch {
      link.focus();
      outcome.textContent = "The browser refused. The link is selected, so copy it from there.";
    }
  });
}
