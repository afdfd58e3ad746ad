// An SVG drawing on a page of its own size, for LaTeX, which cannot read SVG.

#set document(date: none)
#set page(width: auto, height: auto, margin: 0pt, fill: none)

#context {
  let natural = measure(image("drawing.svg"))
  image("drawing.svg", width: natural.width * calc.min(1, 100cm / calc.max(natural.width, natural.height)))
}
