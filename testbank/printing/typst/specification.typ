// Points by topic and Bloom level, shrunk as far as it takes to stay on one page.

#import "sheet.typ": *

#let shade = luma(240)
#let longest-name = calc.max(0, ..exam.rows.map(row => row.topic.clusters().len()))

// Shrinking widens the table before it is scaled, and the names take most of what is gained.
#let specification(factor) = {
  let width = full-width / factor
  let tight = factor < 0.95
  let (level-width, sum-width) = (1.8cm, 1.25cm)
  let spare = width - exam.levels.len() * level-width - 2 * sum-width
  let topic-width = calc.min(spare, calc.max(3.4cm, longest-name * 4.6pt + 10pt), width * 0.5)
  let cell(tally) = if tally.count == 0 { [] } else {
    let numbers = text(size: 0.85em, fill: quiet, tally.numbers.split(" ").map(box).join(" "))
    strong(tally.points) + if tight { [ ] + h(0.2em) } else { linebreak() } + numbers
  }
  let sums = (..exam.totals, exam.total)
  set text(size: 9pt, hyphenate: true)
  set par(leading: 0.45em)
  block(width: width, {
    table(
      columns: (topic-width, ..exam.levels.map(_ => 1fr), sum-width, sum-width),
      stroke: 0.4pt + luma(110), inset: (x: 3pt, y: if tight { 3pt } else { 5pt }),
      align: (column, _) => horizon + if column == 0 { left } else { center },
      fill: (column, row) => if row == 0 or row > exam.rows.len() or column > exam.levels.len() { shade },
      table.header(..("Topic", ..exam.levels, "Points", "Share").map(name => box(text(size: 7.5pt, strong(name))))),
      ..exam.rows.map(row => (row.topic, ..row.cells.map(cell), strong(row.total.points), row.total.share)).flatten(),
      strong[Points], ..sums.map(tally => strong(tally.points)), [],
      strong[Share], ..exam.totals.map(tally => tally.share), [], exam.total.share,
      strong[Questions], ..exam.totals.map(tally => str(tally.count)), table.cell(colspan: 2)[#exam.total.count in all],
    )
    text(fill: quiet)[Each cell gives its points in bold, then its questions. A question counts under its main topic. Shares are of the total points.]
  })
}

#show: sheet.with(exam.sheet_title, 10pt)

#block(above: 1.3em, height: 1fr, layout(room => {
  let fits(factor) = measure(specification(factor)).height * factor <= room.height
  let (low, high) = (0.02, 1)
  if fits(1) { low = 1 } else {
    for _ in range(7) {
      let middle = calc.sqrt(low * high)
      if fits(middle) { low = middle } else { high = middle }
    }
  }
  let body = specification(low)
  place(top + left, scale(low * 100%, reflow: true, block(..measure(body), body)))
}))
