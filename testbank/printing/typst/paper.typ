// The student's copy.

#import "sheet.typ": *
#import "text.typ": opens-with-words

#let line-height = 0.8cm
#let label-width = 0.75cm
#let blank(width) = box(width: width, stroke: (bottom: 0.5pt), outset: (bottom: 2pt))

#let option(label, node, width, hang: label-width) = labelled(box(width: hang, label), node, width, hang)

// As many columns as the widest choice allows, with no row left nearly empty.
#let choices(options, most-columns) = context {
  let widest = calc.max(..options.map(((_, node)) => measure(typeset(node, body-width)).width))
  let fits(count) = count <= most-columns and widest + label-width + 0.5cm <= body-width / count
  let counts = if options.len() <= 5 { (options.len(), 2) } else { (3, 2) }
  let count = (..counts.filter(fits), 1).first()
  let width = body-width / count
  if count > 1 and options.all(((_, node)) => opens-with-words(node)) {
    // Boxes in a line share a baseline, which the cells of a grid do not.
    let cell((letter, node)) = box(width: width - 1pt, box(width: label-width)[#letter.] + typeset(node, width))
    for row in options.chunks(count) { block(spacing: 1em, row.map(cell).join()) }
  } else {
    grid(columns: (width,) * count, row-gutter: 1em, ..options.map(((letter, node)) => option([#letter.], node, width)))
  }
}

#let matching(prompts, options) = {
  let half = (body-width - 0.8cm) / 2
  let prompt((index, node)) = option([#blank(0.9cm) #(index + 1).], node, half, hang: 1.7cm)
  grid(
    columns: (half, half), column-gutter: 0.8cm,
    grid(row-gutter: 1.2em, ..prompts.enumerate().map(prompt)),
    grid(row-gutter: 1.2em, ..options.map(((letter, node)) => option([#letter.], node, half))),
  )
}

#let asked(question) = {
  numbered(question, question.stem)
  if question.type == "true_false" { under-number(above: 1.2em)[_Circle one:_ #h(1.5em) True #h(2.5em) False] }
  else if question.hint != "" { under-number(sticky: true, emph(question.hint)) }
  if question.prompts != () { under-number(above: 1.3em, matching(question.prompts, question.choices)) }
  else if question.choices != () {
    under-number(above: 1.1em, choices(question.choices, if question.type == "ordering" { 1 } else { 5 }))
  }
  if question.type == "ordering" {
    under-number(above: 1.8em, par(leading: 1.5em)[Order: #question.choices.map(_ => blank(1cm)).join(", ")])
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
  kept-together(above: 2em, {
    asked(question)
    if question.lines > 0 { block(above: 0.3em, breakable: false, room(question)) }
    if last { block(above: 1.8em, width: 100%, align(center, text(size: 9pt, fill: quiet)[End of paper])) }
  })
}
