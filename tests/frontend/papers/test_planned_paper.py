"""What the Paper page says of units, the table, the total, the time and difficulty."""

import pytest
from django.utils.html import strip_tags

from testbank.actions.printouts.print_settings import change_print_settings
from tests.support.planned_course import make_planned_course, make_planned_paper


@pytest.fixture
def course(transactional_db):
    return make_planned_course()


def read(page):
    return " ".join(strip_tags(page.text.replace("<td", " <td")).split())


def test_units_the_table_and_the_total_follow_a_change(web, course, curator):
    table = [{"units": ["Cells"], "count": [1, 1]}, {"rating": ["hard"], "count": [2, 2]}]
    paper = make_planned_paper(curator, course, {"table": table})
    address = f"/papers/{paper.pk}/"
    assert "above 0" in read(web.post(f"{address}points/", {"total_points": 0}))
    page = web.post(f"{address}points/", {"total_points": 100, "multiple_choice": 10}, follow=True)
    assert "6 questions · 100 points" in read(page)
    assert "Questions rated hard 2 2" in read(page)
    assert sum(unit["points"] for unit in page.context["units"]) == 100
    assert "No question from" not in read(page)

    only = paper.items.get(version__question__slug__regex="^t[01]")
    page = web.post(f"{address}items/{only.pk}/remove/", follow=True)
    assert "No question from 1 unit: Cells" in read(page)
    assert "Cells 1 none 0" in read(page)
    assert "5 questions · 100 points" in read(page)


def test_units_that_the_table_leaves_out_are_named_without_a_notice(web, course, curator):
    paper = make_planned_paper(curator, course, {"table": [{"units": ["Cells"], "count": [6, 6]}]})
    page = read(web.get(f"/papers/{paper.pk}/"))
    assert "The table leaves no question for: Genes · Species" in page
    assert "No question from" not in page


def test_an_uneven_spread_is_one_calm_line_and_lack_of_time_a_warning(web, course, curator):
    paper = make_planned_paper(curator, course, {"types": {"essay": [0, 0]}})
    spare = course.questions.filter(type="multiple_choice").exclude(versions__items__paper=paper).first()
    page = web.post(
        f"/papers/{paper.pk}/items/{paper.items.last().pk}/swap/", {"question": spare.pk}, follow=True
    )
    assert "less evenly spread. The paper has no question on Topic 5" in read(page)
    assert 'id="broken"' not in page.text
    change_print_settings(curator, paper, {"minutes": 10})
    assert "need about 12 minutes, and the time allowed is 10." in read(web.get(f"/papers/{paper.pk}/"))


def test_forms_are_compared_by_rating_where_the_formula_cannot_tell(web, course, curator):
    paper = make_planned_paper(curator, course, forms=2, difficulty=0.01)
    page = web.get(f"/papers/{paper.pk}/")
    assert "one form may be harder than another: compare their ratings" in read(page)
    assert " easy, " in page.context["parallel"][1]["ratings"]
    assert "much harder" not in read(page)

    for report in paper.report["forms"]:  # as the first release stored it
        del report["units"], report["table"], report["difficulty"]["informative"]
    paper.save()
    page = read(web.get(f"/papers/{paper.pk}/"))
    assert "much harder" in page
    assert "By unit" not in page
