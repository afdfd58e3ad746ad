// The numbered rows of the paper and the key.

#import "dimensions.typ": *
#import "text.typ": directed, labelled, typeset

#let number-width = zoom * if exam.questions.any(question => question.number > 99) { 1.1cm } else { 0.8cm }
// Points stand in a column of their own, unless the word for them is too long for one.
#let points-need = (exam.points_ems * 0.9 + 0.8) * 11pt * zoom
#let points-beside = points-need <= full-width / 4
#let points-width = if points-beside { points-need } else { 0pt }
#let body-width = full-width - number-width - points-width

// Fixed words keep the paper's direction beside a question that runs the other way.
#let fixed(body) = box(directed(exam.rtl, body))

#let instructions(passage, ..options) = if passage != none {
  block(width: 100%, ..options, directed(passage.rtl, typeset(passage.text, full-width)))
}

// A block in the column of a question's text. `reach` widens it into the column of the points.
#let under-number(question, body, reach: 0pt, ..options) = {
  let (near, far) = (number-width, points-width - reach)
  block(width: 100%, inset: if question.rtl { (right: near, left: far) } else { (left: near, right: far) }, ..options, body)
}

// A node between its question's number and points.
#let numbered(question, node) = {
  let points = text(size: 0.9em, question.points)
  if question.rtl != exam.rtl { points = fixed(points) }
  let label = box(width: full-width, [#strong[#question.number.] #h(1fr) #if points-beside { points }])
  labelled(label, node, number-width + body-width, number-width, flip: question.rtl)
  if not points-beside { block(width: 100%, align(end, points)) }
}

// A part of a question, between its letter and its points.
#let lettered(question, part, hang) = {
  let points = text(size: 0.9em, part.points)
  if question.rtl != exam.rtl { points = fixed(points) }
  let label = box(width: full-width - number-width, [#part.label #h(1fr) #if points-beside { points }])
  under-number(question, labelled(label, part.text, body-width, hang, flip: question.rtl))
  if not points-beside { block(width: 100%, align(end, points)) }
}

// A section's title, points and instructions. They stick to what follows, so they never end a page.
#let section-heading(section) = if section != none {
  directed(section.rtl, {
    block(width: 100%, sticky: true, above: 2em, below: 1.15em, stroke: (bottom: 0.4pt), inset: (bottom: 0.45em), grid(
      columns: (1fr, if points-beside { auto } else { 1fr }), column-gutter: 1em, align: (start + bottom, end + bottom),
      text(size: 1.15em, weight: "bold", section.title), fixed(strong(section.points)),
    ))
    instructions(section.instructions, sticky: true, below: 1.5em)
  })
}

// What stands above a question: its section's heading and its passage. Needs context.
// Of the two results, the first may run over pages, and the second stays on the question's page.
#let split-opening(question) = {
  let (heading, passage) = (section-heading(question.section), question.passage)
  if passage == none { return (none, heading) }
  let (side, margin) = (if passage.rtl { "right" } else { "left" }, 0.45cm * zoom)
  let lead = block(width: 100%, sticky: true, above: 2.2em, below: 0.8em, strong(emph(passage.lead)))
  if question.section != none { lead = block(width: 100%, sticky: true, above: 0pt, below: 0.8em, lead) }
  let blocks = passage.blocks.map(node => block(
    width: 100%, spacing: 0pt, stroke: ((side): 2pt + luma(150)), inset: ((side): margin, y: 0.5em),
    directed(passage.rtl, typeset(node, full-width - margin)),
  ))
  let is-short(body) = measure(body, width: full-width).height <= 0.45 * full-height
  let (whole, gap) = (heading + lead + blocks.sum(), v(1.3em, weak: true))
  if is-short(whole) or blocks.len() == 1 and is-short(blocks.first()) { (none, whole + gap) }
  else if is-short(blocks.last()) { (heading + lead + blocks.slice(0, -1).sum(), blocks.last() + gap) }
  else { (whole + gap, none) }
}

// Whether a question is sure to fit in `height`, without the cost of measuring it.
#let surely-fits(question, height) = {
  let is-plain = question.most_lines != none and question.section == none and question.passage == none and points-beside
  // Large print has taller lines, and more of them. Six lines allow for the fixed words.
  is-plain and (question.most_lines * zoom + 6) * 16pt * zoom <= height
}

// Moves whole to the next page, unless it is taller than `limit`.
#let kept-together(body, limit: full-height, ..options) = context block(
  width: 100%,
  breakable: measure(body, width: full-width).height > limit,
  ..options,
  body,
)
