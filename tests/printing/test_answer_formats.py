from dataclasses import replace

from testbank.printing import paper_pdf, render_html
from testbank.question_types import QuestionType
from tests.printing.samples import EVERY_TYPE, exam_of, text_of


def test_the_samples_that_every_output_is_tested_on_have_every_type():
    assert set(EVERY_TYPE) == set(QuestionType)


def test_a_question_of_an_unknown_type_still_prints_with_its_choices():
    known = EVERY_TYPE[QuestionType.MULTIPLE_CHOICE]
    unknown = replace(known, type="mcq")
    assert render_html([unknown]) == render_html([known])
    assert text_of(paper_pdf(exam_of(unknown))) == text_of(paper_pdf(exam_of(known)))
