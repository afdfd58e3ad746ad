// Sets data-more on each box that has more to scroll to, for components.css to draw a cue.
// The boxes are found from the style sheets, so a new one needs nothing added here.

const SLACK = 4; // pixels that are not worth a cue

function* listScrollingSelectors(rules) {
  for (const rule of rules) {
    if (rule.selectorText && /auto|scroll/.test(rule.style.overflowX + rule.style.overflowY)) yield rule.selectorText;
    if (rule.cssRules) yield* listScrollingSelectors(rule.cssRules);
  }
}

function measure(box) {
  const sides = {
    below: box.scrollHeight - box.clientHeight - box.scrollTop > SLACK && /auto|scroll/.test(getComputedStyle(box).overflowY),
    above: box.scrollTop > SLACK,
    beside: box.scrollWidth - box.clientWidth - Math.abs(box.scrollLeft) > SLACK,
    behind: Math.abs(box.scrollLeft) > SLACK,
  };
  return Object.keys(sides).filter((side) => sides[side]).join(" ");
}

function mark(box, sides) {
  if (!sides) delete box.dataset.more;
  else if (box.dataset.more !== sides) box.dataset.more = sides;
}

const sheets = [...document.styleSheets].filter((sheet) => sheet.href?.startsWith(location.origin));
const selector = sheets.flatMap((sheet) => [...listScrollingSelectors(sheet.cssRules)]).join(", ");
let waiting = false;

function markAll() {
  waiting = false;
  const boxes = [...document.querySelectorAll(selector)];
  boxes.forEach((box) => mark(box, "")); // in a grid, the cue itself takes room
  boxes.map(measure).forEach((sides, index) => mark(boxes[index], sides));
}

function markSoon() {
  if (!waiting) requestAnimationFrame(markAll);
  waiting = true;
}

document.addEventListener("scroll", ({ target }) => target.matches?.(selector) && mark(target, measure(target)), true);
document.addEventListener("load", markSoon, true); // of a picture
document.fonts.addEventListener("loadingdone", markSoon);
window.addEventListener("resize", markSoon);
new ResizeObserver(markSoon).observe(document.body);
new MutationObserver(markSoon).observe(document.body, { subtree: true, childList: true, attributeFilter: ["hidden", "open"] });
