// Typesets the nodes that maths.py makes.

#import "dimensions.typ": full-height, zoom

#let tallest-formula = 0.8 * full-height
#let aligns = (left: left, center: center, right: right)
#let spans = (
  overline: math.overline, underline: math.underline,
  overbrace: math.overbrace, underbrace: math.underbrace,
  overbracket: math.overbracket, underbracket: math.underbracket,
)
#let wrappers = (
  sqrt: math.sqrt, phantom: hide, cancel: math.cancel, upright: math.upright,
  display: math.display, inline: math.inline,
  boxed: body => box(stroke: 0.5pt, inset: (x: 3pt), outset: (y: 3pt), math.equation(body)),
)

#let gap(label, width: 8em) = box(
  width: width, stroke: (bottom: 0.5pt), inset: (top: 0.7em), outset: (bottom: 2pt),
  align(start, text(size: 0.75em, label)),
)

#let maths(node) = {
  if node == none { return none }
  if type(node) == str { return [#node] }
  let (kind, ..parts) = node
  if kind == "symbol" { [#symbol(parts.at(0))] }
  else if kind == "row" { parts.map(maths).sum(default: []) }
  else if kind == "scripts" or kind == "limits" {
    let (base, below, above) = parts.map(maths)
    math.attach(if kind == "limits" { math.limits(base) } else { base }, b: below, t: above)
  }
  else if kind == "arrow" {
    let arrow = math.stretch([#symbol(parts.at(0))], size: 100% + 0.4em)
    math.class("relation", math.attach(math.limits(arrow), b: maths(parts.at(1)), t: maths(parts.at(2))))
  }
  else if kind == "frac" { math.frac(..parts.map(maths)) }
  else if kind == "fenced" { math.lr(parts.map(maths).sum()) }
  else if kind == "function" {
    let name = parts.at(0)
    math.op(name, limits: name.starts-with("lim") or name in ("max", "min", "sup", "inf"))
  }
  else if kind == "text" { if parts.at(0) == "" { [] } else { math.class("normal", math.upright(parts.at(0))) } }
  else if kind == "class" { math.class(parts.at(0), maths(parts.at(1))) }
  else if kind == "space" { h(parts.at(0) * 1em) }
  else if kind == "primes" { math.primes(parts.at(0)) }
  else if kind == "primed" { math.attach(maths(parts.at(0)), tr: maths(parts.at(1))) }
  else if kind == "root" { math.root(maths(parts.at(1)), maths(parts.at(0))) }
  else if kind == "stack" { math.vec(delim: none, ..parts.map(maths)) }
  else if kind == "accent" { math.accent(maths(parts.at(0)), parts.at(1)) }
  else if kind == "span" { spans.at(parts.at(0))(maths(parts.at(1))) }
  else if kind == "big" { math.stretch(maths(parts.at(0)), size: parts.at(1) * 1em) }
  else if kind == "gap" { gap(parts.at(0)) }
  else if kind == "grid" {
    let (columns, joined, rows) = parts
    let point = $&$.body
    // A matrix has one alignment for all columns, but a cell can align at either of its ends.
    let cell((index, node)) = {
      let (side, body) = (columns.at(index), maths(node))
      body = if not joined { math.inline(body) } else {
        math.display(if side == "left" { math.class("normal", []) + body } else { body })
      }
      if side == "left" { point + body } else if side == "right" { body + point } else { body }
    }
    let column-gap = if joined { 0em } else { 0.9em }
    math.mat(delim: none, column-gap: column-gap, row-gap: 0.35em, ..rows.map(row => row.enumerate().map(cell)))
  }
  else { wrappers.at(kind)(maths(parts.at(0))) }
}

// Scales `body` down if it is too wide or too tall. Needs context.
#let shrink-to(width, body) = {
  let natural = measure(body)
  if natural.width <= width and natural.height <= tallest-formula { return body }
  let factor = calc.min(width / calc.max(natural.width, 1pt), tallest-formula / calc.max(natural.height, 1pt))
  box(scale(factor * 100%, reflow: true, box(width: natural.width, height: natural.height, body)))
}

// A formula wider than `width` breaks after its operators, and a piece that is still too wide shrinks.
#let formula(style, node, pieces, most-ems, width) = {
  let equation(node) = math.equation(if style == "inline" { maths(node) } else { math.display(maths(node)) })
  let whole = equation(node)
  let fitted = if pieces == () or most-ems * 11pt * zoom <= width { whole } else {
    context {
      let natural = measure(whole)
      if natural.width <= width and natural.height <= tallest-formula { whole } else {
        let parts = pieces.map(piece => shrink-to(width, box(equation(piece)))).join(" ")
        // The pieces run left to right whatever the words around them do.
        if text.dir == rtl { box(text(dir: ltr, parts)) } else { parts }
      }
    }
  }
  if style == "block" { block(width: 100%, above: 1em, below: 1em, align(center, fitted)) } else { fitted }
}
