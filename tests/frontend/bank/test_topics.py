def test_prerequisites_change_in_place_and_a_cycle_is_spelled_out(web, course):
    url = web.post("/courses/CALC/topics/", {"name": "Series"}).url
    web.post(url, {"prerequisite": "chain-rule"})
    assert [topic.slug for topic in web.get(url).context["needs"]] == ["chain-rule"]
    limits = course.topics.get(slug="limits")
    answer = web.post(f"/courses/CALC/topics/{limits.pk}/", {"prerequisite": "series"})
    assert "Limits → Derivatives → Chain rule → Series → Limits" in answer.text
    assert 'value="series" selected' in answer.text
    assert not limits.needs.exists()
    web.post(url, {"remove": "chain-rule"})
    assert web.get(url).context["needs"] == []
