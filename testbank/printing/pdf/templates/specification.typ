// Points by unit, topic and Bloom level, shrunk as far as it takes to stay on one page.

#import "page.typ": *

#let shade = luma(240)
// A level with more question numbers to list gets more of the spare width.
#let needs = range(exam.levels.len()).map(level => calc.max(1, ..exam.rows.map(row => row.cells.at(level).numbers.len())))
#let shares = needs.map(need => need / needs.sum())

#let column-name(name) = box(text(size: 7.5pt, strong(name)))
#let row-name(row) = if row.is_unit { strong(row.name) } else { row.name }
// A column's usual width, or more if the language's words need it. Needs context.
#let widened(usual, bodies) = {
  let widest = calc.max(..bodies.map(body => measure(body).width))
  if widest + 3pt <= usual { usual } else { widest + 6pt }
}

// Shrinking widens the table before it is scaled, and the names take most of what is gained.
#let specification(factor, longest-name, padding: 0pt) = {
  let width = full-width / factor
  let tight = factor < 0.95
  let sum-names = (words.points_heading, words.share_heading).map(column-name)
  let level-widths = exam.levels.map(level => widened(1.8cm, (column-name(level),)))
  let sum-width = widened(1.25cm, (..sum-names, text(size: 9pt, exam.total.share)))
  let spare = width - level-widths.sum() - 2 * sum-width
  let topic-width = calc.min(spare, calc.max(3.4cm, longest-name + 8pt), width * 0.5)
  let cell(tally) = if tally.count == 0 { [] } else if tally.numbers == "" { strong(tally.points) } else {
    let numbers = text(size: 0.85em, fill: quiet, tally.numbers.split(" ").map(box).join(" "))
    strong(tally.points) + if tight { [ ] + h(0.2em) } else { linebreak() } + numbers
  }
  let sums = (..exam.totals, exam.total)
  set text(size: 9pt, hyphenate: true)
  set par(leading: 0.45em)
  block(width: width, {
    table(
      columns: (topic-width, ..level-widths.zip(shares).map(((least, share)) => least + share * (spare - topic-width)), sum-width, sum-width),
      stroke: 0.4pt + luma(110), inset: (x: 3pt, y: padding + if tight { 2.6pt } else { 5pt }),
      align: (column, _) => horizon + if column == 0 { left } else { center },
      fill: (column, row) => if row == 0 or row > exam.rows.len() or column > exam.levels.len() or exam.rows.at(row - 1).is_unit { shade },
      table.header(column-name(words.topic_heading), ..exam.levels.map(column-name), ..sum-names),
      ..exam.rows.map(row => (row-name(row), ..row.cells.map(cell), strong(row.total.points), row.total.share)).flatten(),
      strong(words.points_heading), ..sums.map(tally => strong(tally.points)), [],
      strong(words.share_heading), ..exam.totals.map(tally => tally.share), [], exam.total.share,
      strong(words.questions_heading), ..exam.totals.map(tally => str(tally.count)), table.cell(colspan: 2, exam.in_all),
    )
    text(fill: quiet, words.specification_note)
  })
}

#show: exam-pages.with(exam.sheet_title, if exam.rows.len() > 25 { 8pt } else { 10pt })

#block(above: 1.3em, height: 1fr, layout(room => {
  let longest-name = calc.max(0pt, ..exam.rows.map(row => measure(text(size: 9pt, row-name(row))).width))
  let height(factor) = measure(specification(factor, longest-name)).height
  let allowed(factor) = room.height / height(factor)
  // The best factor lies between any factor and what that allows, so each try narrows it from both sides.
  let (low, high) = (0.01, 1)
  let factor = calc.min(1, 35 / calc.max(exam.rows.len(), 1))
  for _ in range(7) {
    let other = allowed(factor)
    (low, high) = (calc.max(low, calc.min(factor, other)), calc.min(high, calc.max(factor, other)))
    if high / low < 1.04 { break }
    factor = calc.sqrt(low * high)
  }
  // Height that shrinking leaves over goes to the rows.
  let spare = if low < 1 { calc.max(room.height / low - height(low), 0pt) } else { 0pt }
  let padding = calc.min(spare / (2 * exam.rows.len() + 10), 3pt)
  let body = specification(low, longest-name, padding: padding)
  place(top + left, scale(calc.min(low, allowed(low)) * 100%, reflow: true, block(..measure(body), body)))
}))
