// The student's copy.

#import "page.typ": *
#import "question_rows.typ": *
#import "text.typ": opens-with-words
#import "marks_table.typ": band-count, marks-table

#let line-height = if exam.large_print { 1.1cm } else { 0.8cm }
#let label-width = 0.75cm * zoom
#let marks-come-first = band-count <= if exam.large_print { 2 } else { 3 }

#let option(label, node, width, flip, hang: label-width) = {
  labelled(box(width: hang, label), node, width, hang, flip: flip)
}

// As many columns as the widest choice allows, with no row left nearly empty.
#let choices(options, most-columns, flip) = context {
  let widest = calc.max(..options.map(((_, node)) => measure(typeset(node, body-width)).width))
  let fits(count) = count <= most-columns and widest + label-width + 0.6cm * zoom <= body-width / count
  let counts = if options.len() <= 5 { (options.len(), ..if options.len() == 5 { (3,) }, 2) } else { (3, 2) }
  let count = (..counts.filter(fits), 1).first()
  // Two short choices stay near each other.
  let width = if count > 1 and options.len() < 4 and fits(4) { body-width / 4 } else { body-width / count }
  if count > 1 and options.all(((_, node)) => opens-with-words(node)) {
    // Boxes in a line share a baseline, which the cells of a grid do not.
    let cell((letter, node)) = box(width: width - 1pt, box(width: label-width)[#letter.] + typeset(node, body-width))
    for row in options.chunks(count) { block(spacing: 1em, row.map(cell).join()) }
  } else {
    let cell((letter, node)) = option([#letter.], node, width, flip)
    grid(columns: (width,) * count, row-gutter: 1em, ..options.map(cell))
  }
}

// In two columns, unless a word is too long for one.
#let matching(question) = {
  let (room, gutter, hang) = (body-width + points-width, 0.8cm, 0.9cm + 0.8cm * zoom)
  let half = (room - gutter) / 2
  let width = if question.longest_word * 11pt * zoom <= half - hang { half } else { room }
  let prompt((index, node)) = option([#blank(0.9cm) #(index + 1).], node, width, question.rtl, hang: hang)
  let match((letter, node)) = option([#letter.], node, width, question.rtl)
  grid(
    columns: if width == half { (half, half) } else { (room,) }, column-gutter: gutter, row-gutter: 1.8em,
    grid(row-gutter: 1.2em, ..question.prompts.enumerate().map(prompt)),
    grid(row-gutter: 1.2em, ..question.choices.map(match)),
  )
}

// Everything but the room to answer.
#let question-body(question) = directed(question.rtl, {
  let below = under-number.with(question)
  numbered(question, question.stem)
  if question.true_or_false {
    below(above: 1.2em)[#emph(with-colon(words.circle_one).trim(at: end)) #h(1.5em) #box(words.at("true")) #h(2.5em) #box(words.at("false"))]
  } else if question.hint != "" { below(sticky: true, emph(if question.rtl == exam.rtl { question.hint } else { fixed(question.hint) })) }
  if question.prompts != () { below(above: 1.3em, reach: points-width, matching(question)) }
  else if question.choices != () {
    below(above: 1.1em, choices(question.choices, if question.order_blanks { 1 } else { 5 }, question.rtl))
  }
  if question.order_blanks {
    below(above: 1.8em, par(leading: 1.5em)[#with-colon(words.order)#question.choices.map(_ => blank(1cm * zoom)).join(", ")])
  }
})

#let answer-room(question, lines) = if lines > 0 {
  directed(question.rtl, under-number(question, above: 0.3em, reach: points-width, {
    if question.ruled {
      let rule = (bottom: 0.4pt + luma(150))
      block(width: 100%, height: line-height, spacing: 0pt, breakable: false, stroke: rule) * lines
    } else { block(width: 100%, height: lines * line-height, spacing: 0pt) }
    if question.answer_blank { block(width: 100%, above: 0pt, align(end)[#with-colon(words.answer)#blank(4.5cm)]) }
  }))
}

#let ending = block(above: 1.8em, width: 100%, align(center, text(size: 9pt * zoom, fill: quiet, words.end)))

#show: exam-pages.with(exam.title, 11pt)

#name-line
#instructions(exam.instructions, above: 1.4em)
#if exam.marks != () and marks-come-first { block(above: 1.3em, marks-table) }
#if exam.questions == () or exam.questions.first().section == none { divider }

#let height(body) = measure(body, width: full-width).height

// Keeps what is asked on one page with its room to answer, if they fit. Needs context.
#let with-room(asked, room, above) = {
  if height(asked + room) <= full-height { block(width: 100%, above: above, breakable: false, asked + room) } else {
    // Only the room to answer runs on, unless the question itself is too tall.
    block(width: 100%, above: above, breakable: height(asked) > full-height, asked)
    room
  }
}

#for question in exam.questions {
  let body = question-body(question)
  let closing = if question.number == exam.questions.last().number { ending }
  let rest = answer-room(question, question.lines) + closing
  let opens = question.section != none or question.passage != none
  let above = if opens { 2.2em } else if exam.spacious { 1.9em } else { 1.5em }
  if surely-fits(question, full-height - question.lines * line-height) {
    block(width: 100%, above: above, breakable: false, body + rest)
  } else { context {
    let (before, opening) = split-opening(question)
    let above = if before == none { above } else { 0pt }
    before
    if question.parts == () { with-room(opening + body, rest, above) } else {
      let pieces = question.parts.map(part => (
        directed(question.rtl, lettered(question, part, 0.85cm * zoom)), answer-room(question, part.lines),
      ))
      let gap = v(1.2em, weak: true)
      pieces.first().first() = opening + body + gap + pieces.first().first()
      pieces.last().last() += closing
      // A long question breaks between its parts, since moving it whole would leave most of a page empty.
      let whole = pieces.map(piece => piece.sum()).join(gap)
      if height(whole) <= full-height / 2 { with-room(whole, none, above) } else {
        for (index, piece) in pieces.enumerate() { with-room(..piece, if index == 0 { above } else { 1.2em }) }
      }
    }
  } }
}

#if exam.marks != () and not marks-come-first { kept-together(above: 2em, marks-table) }
