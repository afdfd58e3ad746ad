// What every page of an answer sheet has in the same place: the codes, the name line and the student's id.
//
// A scan is read by laying the sheet out afresh, with no words. So no text may move a circle, and a change to
// these lengths or to answer_sheet.typ's spoils the sheets that are already printed.

#import "dimensions.typ": *

#let magnified = if exam.large_print { 1.5 } else { 1 }
#let (pitch, row-height) = (5.6mm * magnified, 5.7mm * magnified)
#let (edge, code-size) = (13mm, 15mm)  // few printers need more than half an inch
#let corners = {
  let near = edge + code-size / 2
  ((near, near), (page-width - near, near), (page-width - near, page-height - near), (near, page-height - near))
}
#let clear = edge + code-size + 4mm  // past a code's quiet zone

#let name-height = 10mm * magnified
#let id-top = clear + 2mm + name-height + 2mm
#let id-pitch = calc.min(pitch, 108mm / exam.id_length)
#let (id-label-height, id-box-height, id-row-height) = (5mm * magnified, 7.5mm * magnified, id-pitch * 0.93)
#let id-height = id-label-height + id-box-height + 10 * id-row-height
#let id-width = calc.max(exam.id_length * id-pitch, 35mm)

#let at(x, y, body) = place(top + left, dx: x, dy: y, body)

// A box of a fixed size, whose text is made smaller until it fits.
#let fitted(width, height, body, side: left + horizon) = box(width: width, height: height, context {
  let tall(factor) = measure(body, width: width / factor).height * factor
  let factor = range(40).map(step => calc.pow(0.93, step)).find(factor => tall(factor) <= height)
  let factor = if factor == none { 0.05 } else { factor }
  align(side, scale(factor * 100%, reflow: true, box(width: width / factor, align(side.x, body))))
})

// The same for text that stays on one line.
#let one-line(width, height, body, side: left + horizon) = box(width: width, height: height, context {
  let natural = measure(body).width
  let factor = calc.min(width / calc.max(natural, 1pt), 1)
  place(side, scale(factor * 100%, reflow: true, box(width: natural + 0.1pt, body)))
})

// A ring in the middle of a cell. Its sign is thin and grey, so that a scan shows little of it.
// A sign with more strokes is paler, so that all empty circles hold about as much ink.
#let ring(width, height, sign) = box(width: width, height: height, {
  let size = width * (0.47, 0.4, 0.31).at(sign.clusters().len() - 1, default: 0.22)
  let grey = if sign.contains(regex("[BMQW]|\\d\\d")) { 155 } else { 135 }
  place(center + horizon, circle(radius: width * 0.375, stroke: 0.7pt))
  place(center + horizon, text(size: size, fill: luma(grey), font: ("Libertinus Serif", ..fonts), sign))
})

// A ring that the layout's report lists.
#let bubble(width, height, kind, name, group, value, sign) = box(width: width, height: height, {
  at(width / 2, height / 2, [#metadata((kind, name, group, width * 0.375, value)) <circle>])
  at(0mm, 0mm, ring(width, height, sign))
})

// Puts `body` on the box of one place of the id, counted from 0, or on the ring of a digit below it.
#let on-id(index, digit: none, body) = {
  let down = if digit == none { 0mm } else { id-box-height + digit * id-row-height }
  at(margin.x + index * id-pitch, id-top + id-label-height + down, body)
}

#let on-name-line(body) = at(margin.x, clear + 2mm, box(width: full-width, height: name-height, align(bottom, body)))
