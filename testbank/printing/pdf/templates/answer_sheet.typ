// The answer sheet: circles to fill in, in columns that are read downwards, and then the marker's.

#import "page.typ": blank
#import "sheet_frame.typ": *

#let gutter = 3mm
#let shortest-column = 10
#let rows-top = id-top + id-height + 5mm
#let rows-height = page-height - clear - rows-top
#let marker-heading = 12mm * magnified

// How an area divides into columns that each have room for `wanted` circles, if the page has.
#let divide(label-width, wanted) = {
  let count = calc.max(1, calc.floor((full-width + gutter) / (label-width + wanted * pitch + gutter)))
  let width = (full-width + gutter) / count - gutter
  (count: count, width: width, label: label-width, per-line: calc.floor((width - label-width) / pitch + 0.001))
}

// Columns suit most rows; one with far more circles than the others runs on to further lines.
#let usual-length(rows) = {
  let counts = rows.map(row => row.places.flatten().len() + row.places.len() - 1).sorted()
  if counts == () { return 4 }
  calc.max(4, ..counts.filter(count => count <= 6), counts.at(calc.floor(0.9 * (counts.len() - 1))))
}

#let line-of(area, label, cells) = box(height: row-height, stack(
  dir: ltr, one-line(area.label - 1.2mm, row-height, label, side: right + horizon), 1.2mm, ..cells,
))

#let sign-of(row, value) = {
  if row.true_or_false { exam.signs.at(value, default: value) }
  else if value == "0.5" { "½" }
  else { value.replace("0.", words.decimal_mark) }
}

#let lines-of(area, row) = {
  let label = strong(row.label)
  if row.part != "" { label += [ (#row.part)] }
  if row.maximum != none { label += text(size: 0.85em)[ /#row.maximum.replace(".", words.decimal_mark)] }
  let groups = row.places.enumerate().map(((group, values)) => values.map(value => {
    bubble(pitch, row-height, row.kind, row.name, group, value, sign-of(row, value))
  }))
  let plus = box(width: pitch, height: row-height, align(center + horizon, "+"))
  let lines = groups.join((plus,)).chunks(area.per-line)
  lines.enumerate().map(((index, cells)) => line-of(area, if index == 0 { label } else { [] }, cells))
}

#let remark-line(area, question) = {
  let remark = text(size: 0.85em, fill: quiet, emph(words.at(question.remark)))
  line-of(area, strong(question.label), (one-line(area.width - area.label, row-height, remark),))
}

// Columns of at most `height` lines, with no group divided.
#let stacked(groups, height) = {
  let (columns, used) = (((),), 0)
  for group in groups {
    if used > 0 and used + group.len() > height {
      columns.push(())
      used = 0
    }
    columns.last().push(group)
    used += group.len()
  }
  columns
}

#let lines-in(height) = calc.floor(height / row-height)
#let tallest(columns) = calc.max(..columns.map(column => column.map(array.len).sum()))

// The columns of the first groups that fit in `height` lines. If all do, the columns are as even as can be.
#let take-columns(area, groups, height, shortest) = {
  let fits(height) = stacked(groups, height).len() <= area.count
  let even = if fits(height) { range(calc.min(shortest, height), height).find(fits) }
  let columns = stacked(groups, if even == none { height } else { even })
  columns = columns.slice(0, calc.min(columns.len(), area.count))
  columns.slice(0, columns.position(column => tallest((column,)) > height))
}

#let draw-columns(area, columns, top) = for (index, groups) in columns.enumerate() {
  let (x, y) = (margin.x + index * (area.width + gutter), top)
  for lines in groups {
    for line in lines {
      at(x, y, line)
      y += row-height
    }
  }
}

#let draw-marker-area(area, columns, top) = {
  let height = marker-heading + tallest(columns) * row-height + 2mm
  at(margin.x - 2mm, top, rect(width: full-width + 4mm, height: height, stroke: 1.2pt, radius: 1.5mm))
  at(margin.x, top + 1.5mm, fitted(full-width, marker-heading - 3mm, [
    #strong(words.for_the_marker) \ #text(size: 0.85em, words.marker_directions)
  ]))
  draw-columns(area, columns, top + marker-heading)
}

// What each page holds below the id.
#let bodies = {
  let rows = exam.questions.map(question => question.rows).flatten()
  let label-width = magnified * if rows.any(row => row.part != "") { 13mm } else { 9mm }
  let area = divide(label-width, usual-length(rows))
  let most = lines-in(rows-height)
  // A question stays in one column if it can, and a row always does.
  let groups = exam.questions.map(question => {
    let each = question.rows.map(row => lines-of(area, row))
    if question.remark != none { each.insert(0, (remark-line(area, question),)) }
    if each.map(array.len).sum() <= most { (each.join(),) } else { each }
  }).join()
  let (bodies, used) = ((), 0mm)
  while groups != () {
    let columns = take-columns(area, groups, most, if exam.points == () { shortest-column } else { 5 })
    assert(columns != (), message: "a row is longer than a page")
    bodies.push(draw-columns(area, columns, rows-top))
    used = tallest(columns) * row-height + 4mm
    groups = groups.slice(columns.map(array.len).sum())
  }
  let area = divide(15mm * magnified, usual-length(exam.points))
  let groups = exam.points.map(row => lines-of(area, row))
  while groups != () {
    let columns = take-columns(area, groups, lines-in(rows-height - used - marker-heading - 2mm), 1)
    assert(columns != () or used > 0mm, message: "a row is longer than a page")
    if columns != () { bodies.last() += draw-marker-area(area, columns, rows-top + used) }
    groups = groups.slice(columns.map(array.len).sum(default: 0))
    if groups != () { bodies.push([]) }
    used = 0mm
  }
  bodies
}

#let directed(body) = text(dir: if exam.rtl { rtl } else { ltr }, body)

#let sheet-heading = {
  let logo-width = if exam.logo == none { 0mm } else { 22mm }
  if exam.logo != none { at(clear, edge, image(exam.logo, width: logo-width - 2mm, height: code-size, fit: "contain")) }
  let facts = exam.facts.map(((name, value)) => box[#with-colon(name)#value])
  if exam.edition != "" { facts.insert(0, box(strong(exam.edition))) }
  let lines = (
    (exam.institution, exam.course).filter(line => line != "").join(" · "),
    text(size: 1.45em, strong(exam.sheet_title)),
    facts.join(h(1.2em, weak: true)),
  )
  let body = directed(lines.filter(line => line != none).join(linebreak()))
  at(clear + logo-width, edge, fitted(page-width - 2 * clear - logo-width, clear + 2mm - edge, body, side: center + top))
}

#let student-id = {
  at(margin.x, id-top, one-line(id-width, id-label-height, strong(words.student_id)))
  for index in range(exam.id_length) {
    on-id(index, rect(width: id-pitch, height: id-box-height - 1mm, stroke: 0.5pt))
    for digit in range(10) {
      on-id(index, digit: digit, bubble(id-pitch, id-row-height, "digit", str(index + 1), 0, str(digit), str(digit)))
    }
  }
  let directions = directed(exam.directions.map(par).join())
  at(margin.x + id-width + 7mm, id-top + id-label-height, fitted(
    full-width - id-width - 7mm, id-height - id-label-height, directions, side: left + top,
  ))
  at(margin.x, rows-top - 2.5mm, line(length: full-width, stroke: 0.6pt))
}

#let sheet-foot(number) = {
  let count = (words.page, str(number), words.of, str(bodies.len()), words.after_page_count).join(" ").trim()
  let body = directed(if exam.edition == "" { count } else [#strong(exam.edition) #h(2em) #count])
  at(clear, page-height - edge - code-size, one-line(page-width - 2 * clear, code-size, body, side: center + horizon))
}

#let (lang, region) = exam.language
#set document(title: exam.sheet_title.replace("\u{200b}", ""), date: none)
#set text(font: fonts, size: 10pt * zoom, lang: lang, region: if lang != "en" { region }, dir: ltr)
#set par(leading: 0.55em, spacing: 0.95em)
#set page(width: page-width, height: page-height, margin: 0mm)
#show "\u{200b}": box()

// Pages can get separated, so each one asks for the name and the id.
#for (index, body) in bodies.enumerate() {
  if index > 0 { pagebreak() }
  for ((x, y), code) in corners.zip(exam.codes.at(index, default: ())) {
    at(x - code-size / 2, y - code-size / 2, image(bytes(code), format: "svg", width: code-size))
  }
  sheet-heading
  on-name-line[#with-colon(words.name)#blank(1fr)]
  student-id
  body
  sheet-foot(index + 1)
}

#context {
  let mm(length) = calc.round(length.mm(), digits: 2)
  let circles = query(<circle>).map(found => {
    let ((kind, name, group, radius, value), spot) = (found.value, found.location().position())
    (kind, name, group, spot.page, mm(spot.x), mm(spot.y), mm(radius), value)
  })
  [#metadata((
    width: mm(page-width), height: mm(page-height), pages: bodies.len(), code: mm(code-size),
    corners: corners.map(corner => corner.map(mm)), circles: circles,
  )) <report>]
}
