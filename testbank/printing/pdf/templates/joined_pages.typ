// Whole pages of other PDF files, one after another.

#import "dimensions.typ": *

#set document(title: exam.sheet_title.replace("\u{200b}", ""), date: none)
#set text(lang: exam.language.first())
#set page(width: page-width, height: page-height, margin: 0pt)

#for (file, count) in exam.files {
  for number in range(1, count + 1) { page(image(file, page: number, width: 100%, height: 100%)) }
}
