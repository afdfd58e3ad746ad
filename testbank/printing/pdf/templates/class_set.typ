// The papers and sheets of a whole class. Each is a page of a finished PDF, with any name printed over it.

#import "sheet_frame.typ": *

#let (lang, region) = exam.language
#set document(title: exam.title.replace("\u{200b}", ""), date: none)
#set text(font: fonts, size: 10pt * zoom, lang: lang, region: if lang != "en" { region }, dir: ltr)
#set page(width: page-width, height: page-height, margin: 0mm)
#show "\u{200b}": box()

#let caption(student) = [#strong(student.name) #h(1em) #student.id]

// A paper's name line moves with its heading, but its first page has nothing in the top margin.
#let on-paper(student) = at(margin.x, edge - 1mm, one-line(full-width, 8mm, caption(student)))

// One run of text and one stroke with round ends. An element for each digit would take far more memory.
#let filled-id(digits) = {
  let spaced = text(tracking: id-pitch - 0.5em, digits)  // a digit is half an em wide
  on-id(0, move(dx: id-pitch / 2 - 0.25em, dy: id-box-height / 2 - 0.5mm - 0.33em, spaced))
  let dots = digits.clusters().enumerate().map(((index, digit)) => (
    curve.move(((index + 0.5) * id-pitch, (int(digit) + 0.5) * id-row-height)),
    curve.line((0.05pt, 0pt), relative: true),
  ))
  on-id(0, digit: 0, curve(stroke: (thickness: id-pitch * 0.75, cap: "round"), ..dots.flatten()))
}

#let on-sheet(student) = {
  on-name-line(context {
    let start = measure(with-colon(words.name)).width + 3mm
    move(dx: start, dy: -0.5mm, one-line(full-width - start, name-height, caption(student), side: left + bottom))
  })
  if student.digits != "" { filled-id(student.digits) }
}

#let copied(file, number, over) = page({
  at(0mm, 0mm, image(file, page: number, width: page-width))
  over
})
#let blank-back = if exam.double_sided { page[] }

#for (edition, student) in exam.copies {
  let (paper, sheet) = exam.editions.at(edition)
  for number in range(1, paper.pages + 1) {
    copied(paper.file, number, if student != none and number == 1 { on-paper(student) })
  }
  if calc.odd(paper.pages) { blank-back }
  for number in range(1, sheet.pages + 1) {
    copied(sheet.file, number, if student != none { on-sheet(student) })
    blank-back
  }
}
