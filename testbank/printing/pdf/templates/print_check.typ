// Typesets images and characters alone, to learn which of them Typst cannot print.

#import "dimensions.typ": exam, fonts

#set text(font: fonts, top-edge: "bounds", bottom-edge: "bounds")

#for file in exam.images { image(file, width: 1cm, height: 1cm, fit: "contain") }

// A character that no font has takes the very size of the empty box, as one that Unicode leaves unused does.
#context {
  let empty-box = measure("\u{10fffd}")
  [#metadata(exam.characters.filter(character => measure(character) == empty-box)) <report>]
}
