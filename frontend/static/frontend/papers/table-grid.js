// The table of specifications: its columns, its keys, and the suggestions that follow the rest of the form.

function setUpTable(box) {
  const table = box.querySelector("table");
  const scroller = table.parentElement;
  const isShown = (element) => element?.offsetParent;

  // Only grey text changes here, so what is typed and the focus stay as they are.
  box.form.addEventListener("surveyed", ({ detail: { cells, hidden, totals, total } }) => {
    for (const input of table.querySelectorAll("input")) {
      const { suggestion = "", held = "", short = false } = cells[input.name] ?? {};
      input.placeholder = suggestion;
      input.nextElementSibling.textContent = held;
      input.closest("td").classList.toggle("short", short);
    }
    const gone = new Set(hidden);
    for (const row of table.querySelectorAll("[data-part]")) {
      row.hidden = gone.has(row.dataset.part) && !row.contains(document.activeElement);
    }
    for (const cell of table.querySelectorAll("[data-total]")) cell.textContent = totals[cell.dataset.total];
    document.getElementById("running-total").textContent = total;
  });

  // A column that is out of sight must ask for nothing, but ticking it again brings its numbers back.
  box.addEventListener("input", ({ target }) => {
    if (!target.dataset.columns) return;
    for (const input of table.querySelectorAll(`.${target.dataset.columns} input`)) input.disabled = !target.checked;
  });

  table.addEventListener("click", ({ target }) => {
    const opener = target.closest(".opener");
    if (opener) opener.ariaExpanded = opener.ariaExpanded !== "true";
  });

  // Tab goes from number to number, so a unit's topics are opened by going left from its first cell.
  table.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const cell = target.closest("td, th");
    const isInput = target.matches("input");
    const atStart = !isInput || target.selectionEnd === 0;
    const atEnd = !isInput || target.selectionStart === target.value.length;
    const column = () => [...table.rows].map((row) => row.cells[cell.cellIndex]);
    let line;
    if (key === "ArrowDown" || (key === "Enter" && isInput)) line = column();
    else if (key === "ArrowUp") line = column().reverse();
    else if (key === "ArrowRight" && atEnd) line = [...cell.parentElement.cells];
    else if (key === "ArrowLeft" && atStart) line = [...cell.parentElement.cells].reverse();
    if (!line || event.altKey || event.metaKey) return;
    event.preventDefault();
    const next = line.slice(line.indexOf(cell) + 1).map((one) => one.querySelector("input, button")).find(isShown);
    next?.focus();
    next?.select?.();
  });

  const watcher = new ResizeObserver(() => {
    box.querySelector("[data-sideways]").hidden = scroller.scrollWidth <= scroller.clientWidth + 1;
  });
  watcher.observe(table);
  watcher.observe(scroller);
}

document.querySelectorAll("#id_table").forEach(setUpTable);
