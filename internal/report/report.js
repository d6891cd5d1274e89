document.addEventListener("click", (event) => {
  const { open, show } = event.target.dataset;
  if (open) {
    document.querySelectorAll(".case").forEach((c) => (c.open = open === "true"));
  }
  const row = show && event.target.closest(".case").querySelector(`[data-event="${show}"]`);
  if (row) {
    row.click();
    row.focus();
  }
});
