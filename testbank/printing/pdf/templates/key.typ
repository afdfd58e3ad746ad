// The key: each question's answer and solution.

#import "page.typ": *
#import "question_rows.typ": *

// A grid of the answers that students circle, for marking a pile of papers quickly.
#let at-a-glance(questions) = context {
  let cell(question) = [#text(fill: quiet)[#question.number.] #strong(question.letters)]
  let widths = questions.map(question => measure(cell(question)).width + 1.2em.to-absolute())
  let usual = widths.sorted().at(calc.floor(0.8 * (widths.len() - 1)))
  // Other languages' words for true and false are too long to wrap within a narrow cell.
  if exam.language.first() != "en" { usual = calc.max(..widths) }
  let count = (10, 5, 4, 2, 1).find(count => count == 1 or count * usual <= full-width)
  set text(dir: ltr)
  block(sticky: true, above: 1.3em, below: 0.7em, strong(words.at_a_glance))
  table(
    columns: (full-width / count,) * calc.min(count, questions.len()), stroke: 0.4pt + luma(150), inset: 0.5em,
    ..questions.map(cell),
  )
}

#let key-entry(question) = directed(question.rtl, {
  set par(spacing: 0.7em)
  let (answer, solution) = (question.answer, question.solution)
  numbered(question, (answer, solution, ("em", words.no_answer)).find(node => node != none))
  if answer != none and solution != none {
    let side = if question.rtl { "right" } else { "left" }
    under-number(question, above: 0.9em, block(stroke: ((side): 1pt + luma(190)), inset: ((side): 0.3cm, y: 0.15em), {
      set text(size: 0.95em)
      typeset(solution, body-width - 0.3cm)
    }))
  }
  if question.note != "" { under-number(question, above: 0.8em, text(size: 0.8em, fill: quiet, question.note)) }
})

#show: exam-pages.with(exam.key_title, 10pt)

// Only a trial has any: it tests whether the passages can be typeset.
#instructions(exam.instructions)
#let chosen = exam.questions.filter(question => question.letters != "")
#if chosen != () { at-a-glance(chosen) }
#if exam.questions == () or exam.questions.first().section == none { divider }

#for question in exam.questions {
  let above = if question.section == none and question.passage == none { 1.3em } else { 2em }
  let body = key-entry(question)
  if surely-fits(question, full-height / 2) { block(width: 100%, above: above, breakable: false, body) }
  else if question.passage == none {
    kept-together(limit: full-height / 4, above: above, section-heading(question.section) + body)
  } else { context {
    let (before, opening) = split-opening(question)
    before
    if opening != none {
      block(width: 100%, sticky: true, breakable: false, above: if before == none { above } else { 0pt }, opening)
    }
    kept-together(limit: full-height / 4, above: 1.3em, body)
  } }
}
