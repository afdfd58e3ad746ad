// An SVG drawing on a page of its own, enlarged to stay sharp as a bitmap. Older versions of Word cannot show SVG.

#set page(width: auto, height: auto, margin: 0pt, fill: none)
#context {
  let size = measure(image("drawing.svg"))
  let factor = json("data.json").zoom * calc.min(1, 18cm / calc.max(size.width, size.height))
  image("drawing.svg", width: size.width * factor, height: size.height * factor)
}
