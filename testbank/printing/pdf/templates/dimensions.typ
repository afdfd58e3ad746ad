// The data of the document, and the sizes that follow from its layout.

#let exam = json("data.json")
#let words = exam.words
#let with-colon(word) = word + exam.colon

// Large print is 18 pt where ordinary print is 11 pt.
#let zoom = if exam.large_print { 18 / 11 } else { 1 }
#let margin = (x: 2cm, top: 2.2cm, bottom: 2.2cm)
#let (page-width, page-height) = if exam.page_size == "letter" { (8.5in, 11in) } else { (210mm, 297mm) }
#let full-width = page-width - 2 * margin.x
#let full-height = page-height - margin.top - margin.bottom
#let quiet = if exam.large_print { black } else { luma(80) }
// The Noto fonts are the system's. Typst looks through the rest of those for a character that none here has.
#let fonts = (
  "New Computer Modern", "Libertinus Serif", "New Computer Modern Math",
  "Noto Naskh Arabic", "Noto Serif CJK SC",
)
