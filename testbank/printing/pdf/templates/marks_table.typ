// The table in which a marker writes the score of each question, or of each of its parts.

#import "dimensions.typ": *
#import "maths.typ": shrink-to

#let label-width = 2.2cm * zoom
#let cell-width = zoom * calc.max(0.9cm, ..exam.marks.flatten().map(cell => cell.len() * 5.5pt + 8pt))
// The total takes two columns, in the last band.
#let places = exam.marks.len() + 2
#let band-count = calc.ceil(places / calc.floor((full-width - label-width) / cell-width))
#let per-band = calc.max(calc.ceil(places / band-count), 3)

#let marks-table = context {
  let width = calc.min((full-width - label-width) / per-band, 1.5cm * zoom)
  let bands = exam.marks.chunks(per-band)
  if bands.last().len() + 2 > per-band { bands.push(()) }
  set text(size: 0.9em)
  for (index, band) in bands.enumerate(start: 1) {
    let total(body) = if index == bands.len() { (table.cell(colspan: 2, strong(body)),) } else { () }
    let label(row) = table.cell(align: start + horizon, shrink-to(label-width - 8pt, exam.marks_rows.at(row)))
    let grid = table(
      columns: (label-width,) + (width,) * (band.len() + 2 * total[].len()), rows: (auto, auto, 2em),
      stroke: 0.5pt, inset: (x: 3pt, y: 0.4em), align: center + horizon,
      fill: (_, row) => if row == 0 { luma(242) },
      label(0), ..band.map(((number, _)) => strong[#number]), ..total(shrink-to(2 * width - 8pt, words.total)),
      label(1), ..band.map(((_, points)) => points), ..total(exam.total),
      label(2), ..band.map(_ => []), ..total[],
    )
    block(breakable: false, width: 100%, spacing: 0.7em, align(if bands.len() == 1 { center } else { start }, grid))
  }
}
