// The marker's copy.

#import "sheet.typ": *

#let answered(question) = {
  set par(spacing: 0.7em)
  let (answer, solution) = (question.answer, question.solution)
  numbered(question, (answer, solution, ("em", "No answer in the bank")).find(node => node != none))
  if answer != none and solution != none {
    under-number(above: 0.9em, block(stroke: (left: 1pt + luma(190)), inset: (left: 0.3cm, y: 0.15em), {
      set text(size: 0.95em)
      typeset(solution, body-width - 0.3cm)
    }))
  }
  if question.note != "" { under-number(above: 0.8em, text(size: 0.8em, fill: quiet, question.note)) }
}

#show: sheet.with(if exam.title == "" { "Answer key" } else { exam.title + ": answer key" }, 10pt)

#block(above: 1.3em, line(length: 100%, stroke: 0.8pt))

#for question in exam.questions {
  kept-together(limit: full-height / 4, above: 1.3em, answered(question))
}
