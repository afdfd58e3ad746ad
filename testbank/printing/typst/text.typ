// Sets the nodes that pdf_text.py makes. Users' words arrive as strings and are never evaluated.

#import "maths.typ": aligns, formula, gap

#let indent = 0.8cm
#let tallest-image = 10cm
#let narrow-column = 3cm

#let picture(file, alt, width) = context {
  let natural = measure(image(file))
  let factor = calc.min(1, width / natural.width, tallest-image / natural.height)
  box(image(file, width: natural.width * factor, alt: if alt != "" { alt }))
}

// Wide columns wrap. If the table is too wide even so, its type shrinks.
#let fitted-table(sides, has-header, rows, width, typeset) = context {
  let padding = 0.6em
  let natural = range(sides.len()).map(column => {
    let cells = rows.map(row => measure(typeset(row.at(column), width)).width)
    calc.max(..cells, 1.5em.to-absolute()) + 2 * padding.to-absolute() + 1pt
  })
  let least = natural.map(column => calc.min(column, narrow-column))
  let factor = calc.min(1, width / least.sum())
  let wanted = natural.sum() - least.sum()
  let share = if wanted > 0pt { calc.clamp((width - least.sum()) / wanted, 0, 1) } else { 0 }
  let columns = natural.zip(least).map(((most, least)) => (least + (most - least) * share) * factor)
  let inner = columns.map(column => column - 2 * factor * padding.to-absolute())
  let cells = rows.map(row => row.zip(inner).map(((cell, width)) => typeset(cell, width)))
  set text(size: factor * 1em)
  table(
    columns: columns, stroke: 0.5pt, inset: (x: padding, y: 0.5em),
    align: sides.map(side => aligns.at(side) + horizon),
    fill: (_, row) => if has-header and row == 0 { luma(242) },
    ..if has-header { (table.header(..cells.remove(0)),) },
    ..cells.flatten(),
  )
}

// `width` is the room that the node has, so that nothing runs off the page.
#let typeset(node, width) = {
  if type(node) == str { return [#node] }
  let (kind, ..parts) = node
  let indented(node) = typeset(node, calc.max(width - indent, 1cm))
  if kind == "row" { parts.map(part => typeset(part, width)).sum(default: []) }
  else if kind == "math" { formula(..parts, width) }
  else if kind == "p" {
    let body = typeset(parts.at(0), width)
    if parts.at(1) { block(width: 100%, text(dir: rtl, align(right, body))) } else { parbreak() + body + parbreak() }
  }
  else if kind == "strong" { strong(typeset(parts.at(0), width)) }
  else if kind == "em" { emph(typeset(parts.at(0), width)) }
  else if kind == "del" { strike(typeset(parts.at(0), width)) }
  else if kind == "gap" { gap(parts.at(0)) }
  else if kind == "br" { linebreak() }
  else if kind == "hr" { line(length: 100%, stroke: 0.4pt) }
  else if kind == "code" { raw(parts.at(0)) }
  else if kind == "pre" { pad(left: 1em, raw(parts.at(0), block: true)) }
  else if kind == "blockquote" { pad(left: indent, indented(parts.at(0))) }
  else if kind == "ul" { list(..parts.map(indented)) }
  else if kind == "ol" { enum(numbering: parts.at(0), start: parts.at(1), ..parts.slice(2).map(indented)) }
  else if kind == "image" { picture(..parts, width) }
  else if kind == "table" { fitted-table(..parts, width, typeset) }
  else { panic("unknown node", kind) }
}
