// The marker's copy.

#import "sheet.typ": *
#import "text.typ": typeset

#let answered(question) = {
  set par(spacing: 0.7em)
  if question.answer != none { block(typeset(question.answer, body-width)) }
  if question.solution != none {
    block(above: 0.8em, stroke: (left: 1pt + luma(190)), inset: (left: 0.3cm, y: 0.15em), {
      set text(size: 0.95em)
      typeset(question.solution, body-width - 0.3cm)
    })
  }
  if question.answer == none and question.solution == none { emph[No answer in the bank] }
  if question.note != "" { block(above: 0.8em, text(size: 0.8em, fill: quiet, question.note)) }
}

#show: sheet.with(if exam.title == "" { "Answer key" } else { exam.title + ": answer key" }, 10pt)

#block(above: 1.3em, line(length: 100%, stroke: 0.8pt))

#for question in exam.questions {
  kept-together(limit: full-height / 4, above: 1.3em, numbered(question, answered(question)))
}
