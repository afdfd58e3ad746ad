// An SVG picture on a page of its own, enlarged to stay sharp, for the Words that cannot show SVG.

#set page(width: auto, height: auto, margin: 0pt, fill: none)
#context {
  let size = measure(image("picture.svg"))
  let factor = json("data.json").zoom * calc.min(1, 18cm / calc.max(size.width, size.height))
  image("picture.svg", width: size.width * factor, height: size.height * factor)
}
