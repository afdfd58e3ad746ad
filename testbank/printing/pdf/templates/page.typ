// What every document of an exam shares: the page and its heading, from heading.py's data.

#import "dimensions.typ": *
#import "maths.typ": shrink-to

#let blank(width) = box(width: width, stroke: (bottom: 0.5pt), outset: (bottom: 2pt))
#let divider = block(above: 1.2em, line(length: 100%, stroke: 0.8pt))
#let name-line = block(above: 2.4em, par(leading: 1.6em, if exam.large_print [
  #with-colon(words.name)#blank(1fr) \ #with-colon(words.student_id)#blank(1fr)
] else [
  #with-colon(words.name)#blank(1fr) #h(1em) #with-colon(words.student_id)#blank(4cm)
]))

// As much of `line` as fits in `width`. Needs context.
#let abridged(line, width) = {
  let letters = line.clusters()
  let natural = measure(line).width
  if natural <= width { return line }
  let kept = calc.max(calc.floor(letters.len() * (width / natural)) - 3, 1)
  shrink-to(width, letters.slice(0, kept).join() + "…")
}

#let running-head(title) = context if here().page() > 1 {
  let course = abridged(exam.course, full-width * 0.48)
  [#box(course) #h(1fr) #box(abridged(title, full-width * 0.96 - measure(course).width))]
}

#let running-foot = context {
  let count = [#words.page #here().page() #words.of #counter(page).final().first()]
  if words.after_page_count != "" { count += [ #words.after_page_count] }
  let parts = (..if exam.edition != "" { (text(fill: black, strong(exam.edition)),) }, count)
  align(center, shrink-to(full-width, parts.map(box).join(h(2em))))
}

#let title-block(title, size) = {
  let scaled(factor) = size * if exam.large_print { calc.sqrt(factor) } else { factor }
  let lines = align(center, {
    set block(below: 0.8 * size)
    set par(leading: 0.45em)
    if exam.institution != "" { block(text(size: scaled(1.15), weight: "bold", exam.institution)) }
    if exam.course != "" { block(text(size: scaled(1.1), exam.course)) }
    block(below: size, text(size: scaled(1.65), weight: "bold", title))
    if exam.edition != "" { block(stroke: 0.6pt, inset: (x: 0.6em, y: 0.4em), strong(exam.edition)) }
  })
  if exam.logo == none { lines } else {
    context {
      let natural = measure(image(exam.logo))
      let width = calc.min(3.4cm, 2cm * (natural.width / natural.height))
      let logo = image(exam.logo, width: width, alt: if exam.institution != "" { exam.institution })
      let balance = if exam.large_print { 0pt } else { width }
      grid(columns: (width, 1fr, balance), column-gutter: 0.4cm, align: horizon, logo, lines)
    }
  }
  let facts = exam.facts.map(((name, value)) => box[#with-colon(name)#strong(value)])
  block(above: 1.1em, width: 100%, align(center, facts.join(h(1.8em, weak: true))))
}

// Sets up the pages and puts the heading above `body`. `size` is that of ordinary print.
#let exam-pages(title, size, body) = {
  let small(body) = text(size: 9pt * zoom, fill: quiet, body)
  set document(title: title.replace("\u{200b}", ""), date: none)
  let (lang, region) = exam.language
  set text(font: fonts, size: size * zoom, lang: lang, region: if lang != "en" { region }, dir: if exam.rtl { rtl } else { ltr })
  set par(leading: 0.65em, spacing: 0.9em)
  set list(spacing: 0.75em)
  set enum(spacing: 0.75em)
  // Set as a character, it would cling to a letter wherever that letter is copied from the PDF.
  show "\u{200b}": box()
  // Tall formulas push their neighbouring lines apart.
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  set page(
    width: page-width, height: page-height, margin: margin,
    header: small(running-head(title)), footer: small(running-foot),
  )
  title-block(title, size * zoom)
  body
}
