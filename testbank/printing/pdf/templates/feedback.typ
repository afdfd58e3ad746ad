// A page of feedback for each student, shrunk as far as it takes to stay on that page.

#import "dimensions.typ": *

#let (lang, region) = exam.language
#set document(title: exam.sheet_title.replace("\u{200b}", ""), date: none)
#set text(font: fonts, size: 10pt, lang: lang, region: if lang != "en" { region }, dir: if exam.rtl { rtl } else { ltr })
#set page(width: page-width, height: page-height, margin: margin)
#set table(stroke: (_, row) => (bottom: if row == 0 { 0.6pt } else { 0.3pt + luma(190) }), inset: (x: 4pt, y: 3.5pt))
#show "\u{200b}": box()

#let part(title, body) = {
  block(above: 1.7em, below: 0.7em, text(size: 1.15em, strong(title)))
  body
}
#let column-name(name) = text(size: 0.85em, strong(name))
#let bar(share) = box(width: 2.4cm, height: 0.6em, fill: luma(225), align(start, box(width: share * 100%, height: 100%, fill: luma(70))))

#let topic-table(topics) = {
  let has-class = topics.any(topic => topic.class_percent != "")
  let indent = if topics.any(topic => topic.is_unit) { 1em } else { 0pt }
  table(
    columns: (1fr, auto, auto, auto, ..if has-class { (auto,) }),
    align: (column, _) => horizon + if column == 0 { start } else { end },
    fill: (_, row) => if row > 0 and topics.at(row - 1).is_unit { luma(245) },
    ..(words.topic_heading, words.points_heading, "", words.you, ..if has-class { (words.the_class,) }).map(column-name),
    ..topics.map(topic => {
      let weigh = if topic.is_unit { strong } else { body => body }
      let name = if topic.is_unit { strong(topic.name) } else { pad(left: indent, topic.name) }
      (name, weigh(topic.points), bar(topic.share), weigh(topic.percent), ..if has-class { (topic.class_percent,) })
    }).flatten(),
  )
}

#let lost-table(lost, shown) = {
  let names = (number: words.question, topic: words.topic_heading, answer: words.your_answer, key: words.right_answer, points: words.points_heading)
  table(
    columns: shown.map(field => if field == shown.at(1) { 1fr } else { auto }),
    align: (column, _) => if column == shown.len() - 1 { end } else { start },
    ..shown.map(field => column-name(names.at(field))),
    ..lost.map(one => shown.map(field => one.at(field))).flatten(),
  )
}

// A long list goes into columns, without its topics.
#let lost-questions(lost) = {
  let count = if lost.len() > 40 { 3 } else if lost.len() > 16 { 2 } else { 1 }
  let shown = ("number", "topic", "answer", "key", "points").filter(field => {
    if field == "topic" { count == 1 } else { lost.any(one => one.at(field) != "") }
  })
  let runs = lost.chunks(calc.ceil(lost.len() / count))
  grid(columns: (1fr,) * count, column-gutter: 1.5em, ..runs.map(run => lost-table(run, shown)))
}

#let feedback(student, width) = block(width: width, {
  text(fill: quiet, (exam.course, student.edition).filter(line => line != "").join(" · "))
  block(above: 0.8em, text(size: 1.5em, strong(exam.sheet_title)))
  line(length: 100%, stroke: 0.8pt)
  grid(
    columns: (1fr, auto), column-gutter: 1em, align: horizon,
    {
      if student.name != "" { block(below: 0.7em, text(size: 1.25em, strong(student.name))) }
      if student.id != "" [#with-colon(words.student_id)#student.id]
    },
    [#with-colon(words.points_heading)#text(size: 1.5em, strong(student.points))],
  )
  part(words.to_revise, if student.revise == () { words.nothing_to_revise } else { enum(..student.revise.map(name => [#name])) })
  if student.topics != () { part(words.by_topic, topic-table(student.topics)) }
  if student.lost != () { part(words.points_lost, lost-questions(student.lost)) }
})

#for student in exam.students {
  pagebreak(weak: true)
  context {
    let body = feedback(student, full-width)
    let least = full-height / measure(body).height
    if least >= 1 { body } else {
      // Widened first, to fill the page's width once it is scaled. That shortens it, so less shrinking may do.
      let allowed(factor) = calc.min(1, full-height / measure(feedback(student, full-width / factor)).height)
      let hoped = allowed(least)
      let factor = calc.max(least, calc.min(hoped, allowed(hoped)))
      let wide = feedback(student, full-width / factor)
      place(top + left, scale(factor * 100%, reflow: true, block(..measure(wide), wide)))
      box()
    }
  }
}
