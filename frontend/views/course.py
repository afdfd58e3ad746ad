"""A course's papers and the health of its bank."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Max, Q
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import render

from frontend.access import Request, course_or_404, frame
from testbank.actions.review import proposed_changes
from testbank.content import BLOOM_LEVELS
from testbank.models import Course, Paper, Proposal, Question, QuestionTopic, Topic

HEAT_STEPS = (1, 3, 8, 20)


def overview(request: Request, code: str) -> HttpResponse:
    course = course_or_404(request, code)
    own = Paper.objects.visible_to(request.user).filter(course=course).select_related("job", "blueprint")
    length = Count("items", filter=Q(items__form=Coalesce("picked", 1) - 1))
    papers = own.defer("result", "report").annotate(length=length, last_form=Max("items__form"))
    topics = Paginator(course.topics.all(), 50).get_page(request.GET.get("topics"))
    health = course.questions.aggregate(
        total=Count("pk"),
        ready=Count("pk", filter=Q(status=Question.Status.READY)),
        unlabelled=Count("pk", filter=Q(labelled=False)),
        drafts=Count("pk", filter=Q(status=Question.Status.DRAFT)),
        proposed=Count("pk", filter=Q(status=Question.Status.PROPOSED)),
        sent_back=Count("pk", filter=Q(drafted_by=request.user) & ~Q(review_note="")),
        unanswered=Count("pk", filter=Q(has_answer=False)),
    )
    returned = Proposal.objects.filter(question__course=course, author=request.user, sent_back=True)
    context = {
        "to_review": health["proposed"] + proposed_changes(course).count(),
        "sent_back": health["sent_back"] + returned.count(),
        "papers": Paginator(papers.order_by("-pk"), 8).get_page(request.GET.get("page")),
        "topics": topics,
        "heat": _heat_map(course, topics),
        "levels": BLOOM_LEVELS.values(),
        "health": health,
    }
    return render(request, "frontend/course.html", frame(request, course, "course") | context)


def _heat_map(course: Course, topics: Iterable[Topic]) -> list[tuple[Topic, list[dict[str, Any]]]]:
    tags = QuestionTopic.objects.filter(topic__course=course, question__status=Question.Status.READY)
    rows = tags.order_by().values_list("topic", "question__bloom").annotate(count=Count("pk"))
    counts = {(topic, level): count for topic, level, count in rows}

    def cell(topic: Topic, level: int) -> dict[str, Any]:
        count = counts.get((topic.pk, level), 0)
        return {
            "level": level,
            "name": BLOOM_LEVELS[level],
            "count": count,
            "heat": bisect_right(HEAT_STEPS, count),
        }

    return [(topic, [cell(topic, level) for level in BLOOM_LEVELS]) for topic in topics]
