// The New paper form's lists of units and topics: ticking a unit, "Up to here", and opening what a search finds.

function setUpOutline(outline) {
  const boxesIn = (root) => [...root.querySelectorAll("input[name]")];
  const boxes = boxesIn(outline);
  const groups = [...outline.querySelectorAll(".group")];
  const search = outline.querySelector("[data-search]");
  const summary = outline.querySelector("[data-summary]");

  const showTicks = () => {
    for (const group of groups) {
      const own = boxesIn(group);
      const ticked = own.filter((box) => box.checked).length;
      const isPartial = ticked > 0 && ticked < own.length;
      const whole = group.querySelector("[data-group]");
      if (whole) Object.assign(whole, { checked: ticked === own.length, indeterminate: isPartial });
      group.querySelector("[data-ticked]").textContent = isPartial || (ticked && !whole) ? `${ticked} of ` : "";
    }
    if (!summary) return;
    const ticked = boxes.filter((box) => box.checked).length;
    summary.hidden = !ticked;
    summary.firstChild.textContent = `${ticked} of ${boxes.length} topics ticked.`;
  };
  const tickFirst = (count) => {
    boxes.forEach((box, place) => (box.checked = place < count));
    outline.dispatchEvent(new Event("input", { bubbles: true }));
  };

  outline.addEventListener("input", ({ target }) => {
    if (target.matches("[data-group]")) {
      for (const box of boxesIn(target.closest("li"))) box.checked = target.checked;
    }
    showTicks();
  });
  outline.addEventListener("click", ({ target }) => {
    if (target.matches("[data-up-to]")) tickFirst(boxes.indexOf(boxesIn(target.closest("li")).at(-1)) + 1);
    if (target.matches("[data-clear]")) {
      tickFirst(0);
      search.focus();
    }
  });
  // pages.js has hidden the topics that do not match by now.
  search.addEventListener("input", () => {
    for (const group of groups) {
      group.hidden = !group.querySelector("[data-item]:not([hidden])");
      group.querySelector("details").open = Boolean(search.value);
    }
    outline.querySelector("[data-list]")?.toggleAttribute("open", Boolean(search.value));
  });
  window.addEventListener("pageshow", showTicks);
  showTicks();
}

document.querySelectorAll("[data-outline]").forEach(setUpOutline);
