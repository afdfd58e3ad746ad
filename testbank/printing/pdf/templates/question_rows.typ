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

// Whether a question is sure to fit in `height`, without the cost of measuring it.
#let surely-fits(question, height) = {
  let is-plain = question.most_lines != none and question.section == none and points-beside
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
