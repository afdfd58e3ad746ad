// The student's copy.

#import "sheet.typ": *
#import "text.typ": typeset

#let line-height = 0.8cm
#let label-width = 0.75cm
#let blank(width) = box(width: width, stroke: (bottom: 0.5pt), outset: (bottom: 2pt))

// A label shares the baseline of its text's first line.
#let labelled(label, node, width, label-width: label-width) = pad(left: label-width, {
  h(-label-width) + box(width: label-width, label)
  typeset(node, width - label-width)
})

// As many columns as the widest choice allows, with no row left nearly empty.
#let choices(options, most-columns) = context {
  let widest = calc.max(..options.map(((_, node)) => measure(typeset(node, body-width)).width))
  let fits(count) = count <= most-columns and widest + label-width + 0.5cm <= body-width / count
  let counts = if options.len() <= 5 { (options.len(), 2) } else { (3, 2) }
  let count = (..counts.filter(fits), 1).first()
  grid(
    columns: (1fr,) * count, row-gutter: 0.95em, align: if count > 1 { horizon } else { top },
    ..options.map(((letter, node)) => labelled([#letter.], node, body-width / count)),
  )
}

#let matching(prompts, options) = {
  let half = (body-width - 0.8cm) / 2
  let prompt((index, node)) = labelled([#blank(0.9cm) #(index + 1).], node, half, label-width: 1.7cm)
  grid(
    columns: (half, half), column-gutter: 0.8cm,
    grid(row-gutter: 1.2em, ..prompts.enumerate().map(prompt)),
    grid(row-gutter: 1.2em, ..options.map(((letter, node)) => labelled([#letter.], node, half))),
  )
}

#let asked(question) = {
  typeset(question.stem, body-width)
  if question.hint != "" { block(sticky: true, emph(question.hint)) }
  if question.prompts != () { block(above: 1.3em, matching(question.prompts, question.choices)) }
  else if question.choices != () {
    block(above: 1.1em, choices(question.choices, if question.type == "ordering" { 1 } else { 5 }))
  }
  if question.type == "ordering" {
    block(above: 1.8em, par(leading: 1.5em)[Order: #question.choices.map(_ => blank(1cm)).join(", ")])
  }
}

#let room(question) = pad(left: number-width, {
  set block(spacing: 0pt)
  if question.type == "essay" {
    for _ in range(question.lines) { block(width: 100%, height: line-height, stroke: (bottom: 0.4pt + luma(170))) }
  } else {
    block(width: 100%, height: question.lines * line-height)
    if question.type == "numerical" { align(right)[Answer: #blank(4.5cm)] }
  }
})

#show: sheet.with(exam.title, 11pt)

#block(above: 2.6em)[Name: #blank(1fr) #h(1em) Student ID: #blank(4cm)]
#block(above: 1.3em, line(length: 100%, stroke: 0.8pt))

#for question in exam.questions {
  let last = question.number == exam.questions.last().number
  kept-together(above: 1.8em, {
    block(below: 0pt, numbered(question, asked(question)))
    if question.lines > 0 { block(above: 0.3em, breakable: false, room(question)) }
    if last { block(above: 1.8em, width: 100%, align(center, text(size: 9pt, fill: quiet)[End of paper])) }
  })
}
