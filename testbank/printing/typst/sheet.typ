// What the paper and the key share: the page, the heading and the numbered rows.

#import "text.typ": labelled, typeset

#let exam = json("data.json")

#let margin = (x: 2cm, top: 2.2cm, bottom: 2.2cm)
#let (page-width, page-height) = (21cm, 29.7cm)
#let full-width = page-width - 2 * margin.x
#let full-height = page-height - margin.top - margin.bottom
#let number-width = if exam.questions.any(question => question.number > 99) { 1.2cm } else { 0.9cm }
#let points-width = 2.1cm
#let body-width = full-width - number-width - points-width
#let quiet = luma(80)

#let abridged(words) = {
  let letters = words.clusters()
  if letters.len() > 60 { letters.slice(0, 59).join() + "…" } else { words }
}

#let sheet(title, size, body) = {
  set document(title: title, date: none)
  set text(font: ("New Computer Modern", "Libertinus Serif", "New Computer Modern Math"), size: size, lang: "en")
  set par(leading: 0.65em, spacing: 0.9em)
  set list(spacing: 0.75em)
  set enum(spacing: 0.75em)
  // Tall formulas push their neighbouring lines apart.
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  set page(
    width: page-width, height: page-height, margin: margin,
    header: context if here().page() > 1 {
      set text(size: 9pt, fill: quiet)
      grid(columns: (1fr, auto), column-gutter: 1em, abridged(exam.course), abridged(title))
    },
    footer: context align(center, text(size: 9pt, fill: quiet)[
      Page #here().page() of #counter(page).final().first()
    ]),
  )
  align(center, {
    block(below: 0.9em, text(size: 12pt, exam.course))
    block(below: 1.2em, text(size: 18pt, weight: "bold", title))
    exam.facts.map(((name, value)) => box[#name: #strong(value)]).join(h(1.8em, weak: true))
  })
  body
}

#let numbered(question, node) = {
  let label = box(width: full-width, [#strong[#question.number.] #h(1fr) #text(size: 0.9em)[[#question.points]]])
  labelled(label, node, number-width + body-width, number-width)
}

#let under-number(body, ..options) = block(..options, pad(left: number-width, right: points-width, body))

// A question moves whole to the next page, unless it is taller than `limit`.
#let kept-together(body, limit: full-height, ..options) = context block(
  width: 100%,
  breakable: measure(body, width: full-width).height > limit,
  ..options,
  body,
)
