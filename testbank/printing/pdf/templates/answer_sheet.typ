// The answer sheet: circles to fill in, in columns that are read downwards.

#import "page.typ": *
#import "maths.typ": shrink-to

#let (diameter, pitch, row-height) = (0.48cm * zoom, 0.59cm * zoom, 0.68cm * zoom)
#let gutter = 0.3cm
#let label-width = zoom * if exam.questions.any(question => question.has_parts) { 1.45cm } else { 1.05cm }
#let shortest-column = 20

// Columns suit most questions; one with far more choices than the others runs on to further lines.
#let counts = exam.questions.map(question => question.letters.len()).filter(count => count > 0).sorted()
#let wanted = calc.max(4, ..counts.filter(count => count <= 6), counts.at(calc.floor(0.9 * (counts.len() - 1))))
#let column-count = calc.max(1, calc.floor((full-width + gutter) / (label-width + wanted * pitch + gutter)))
#let column-width = (full-width + gutter) / column-count - gutter
#let room = column-width - label-width
#let per-line = calc.floor(room / pitch)

#let bubble(letter) = box(width: pitch, circle(
  width: diameter, stroke: 0.6pt, inset: 0pt,
  place(center + horizon, text(size: zoom * if letter.len() > 1 { 5.5pt } else { 7.5pt }, fill: quiet, letter)),
))
#let line-of(label, body) = grid(
  columns: (label-width, room), rows: row-height, align: (right + horizon, left + horizon),
  pad(right: 0.2cm, shrink-to(label-width - 0.2cm, label)), body,
)
#let remark(body) = shrink-to(room, text(size: 8.5pt * zoom, fill: quiet, emph(body)))

#let lines-of(question) = {
  let number = strong(question.label + if question.picks_several { "*" })
  if question.letters == () { return (line-of(number, remark(words.on_the_paper)),) }
  if question.true_or_false {
    let pair(word) = (bubble(""), pad(right: 0.12cm, text(size: 8pt * zoom, words.at(word))))
    return (line-of(number, shrink-to(room, grid(columns: 4, align: horizon, ..pair("true"), ..pair("false")))),)
  }
  if question.order_blanks { (line-of(number, remark(words.order)),) }
  for part in range(1, question.rows + 1) {
    let label = if question.has_parts [#number (#part)] else { number }
    for (index, letters) in question.letters.chunks(per-line).enumerate() {
      (line-of(if index == 0 { label } else { [] }, letters.map(bubble).join()),)
    }
  }
}

// Columns of at most `height` lines, with no question divided.
#let stacked(groups, height) = {
  let columns = ((),)
  for group in groups {
    if columns.last() != () and columns.last().map(array.len).sum() + group.len() > height { columns.push(()) }
    columns.last().push(group)
  }
  columns
}

#let column-of(groups) = stack(..groups.map(lines => block(
  width: column-width, stroke: (bottom: 0.3pt + luma(200)), stack(..lines),
)))

#show: exam-pages.with(exam.sheet_title, 10pt)

#name-line
#block(above: 1.3em, {
  words.fill_in
  if exam.questions.any(question => question.picks_several) [#h(1.5em, weak: true) #strong("*")~#words.choose_all]
})
#divider
#block(spacing: 0pt, height: 1pt) <heading-end>

#context {
  let lines-in(height) = calc.max(calc.floor(height / row-height), 1)
  let first = lines-in(page-height - margin.bottom - locate(<heading-end>).position().y - 0.6cm)
  let later = lines-in(full-height - measure(name-line, width: full-width).height - 1.2cm)
  let groups = exam.questions.map(question => lines-of(question).chunks(later)).join()
  let height = first
  while groups != () {
    if groups.first().len() <= height {
      // The last page's columns are as even as they can be.
      let heights = range(calc.min(shortest-column, height), height)
      let even = heights.find(height => stacked(groups, height).len() <= column-count)
      let columns = stacked(groups, if even == none { height } else { even })
      columns = columns.slice(0, calc.min(columns.len(), column-count))
      let tall = columns.position(column => column.map(array.len).sum() > height)
      columns = columns.slice(0, tall)
      block(above: 0.5cm, breakable: false, text(dir: ltr, grid(
        columns: (column-width,) * column-count, column-gutter: gutter, ..columns.map(column-of),
      )))
      groups = groups.slice(columns.map(array.len).sum())
    }
    // Pages can get separated, so each one asks for the name.
    if groups != () { pagebreak() + v(0.4cm) + block(above: 0pt, name-line) }
    height = later
  }
}
