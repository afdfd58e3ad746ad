- |
  from testbank.content import Content
  from testbank.printing import Exam, Item, key_pdf, paper_pages, paper_pdf, problems, render_html

  question = Content(r"Differentiate $\sin 2x$.", answer=r"$2\cos 2x$")
  (page,) = render_html([question])  # .question, .key and .warnings; pass many questions at once
  exam = Exam("Midterm", "MATH 101", [Item(question, points=3)], minutes=50)
  paper, key = paper_pdf(exam), key_pdf(exam)
  pages = paper_pages(exam)  # a PNG image of each
  found = problems(exam)  # each with .number and .message
- |
  from assembly import Bank, Blueprint, Question, TopicGraph, solve

  graph = TopicGraph({"limits": [], "derivatives": ["limits"]})
  bank = Bank(
      graph, [Question("q1", ["limits"], bloom=1, steps=1), Question("q2", ["derivatives"], bloom=3, steps=2)]
  )
  result = solve(bank, Blueprint.from_dict({"length": 1, "difficulty": 0.9}))
  print(result.status, result.forms[0].questions)  # optimal ['q2']
