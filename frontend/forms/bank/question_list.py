"""The forms that filter the question list and label many questions at once."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from frontend.forms.bank.editor import RATING_CHOICES
from frontend.forms.base import Form
from frontend.forms.fields import build_bloom_field, group_topic_choices, list_topic_choices
from testbank.actions.bank.listing import match_topic, match_unit, search_questions
from testbank.actions.bank.question_checks import UNAPPROVED
from testbank.content import TYPES
from testbank.errors import Invalid
from testbank.models import Course, Proposal, Question

UNRATED = "none"
SHOW_FILTERS = {
    "ready": ("Ready", Q(status=Question.Status.READY)),
    "draft": ("Drafts", Q(status=Question.Status.DRAFT)),
    "proposed": ("Proposed", Q(status=Question.Status.PROPOSED)),
    "retired": ("Retired", Q(status=Question.Status.RETIRED)),
    "unlabelled": ("Lacking labels", Q(labelled=False)),
    "estimated": ("With estimated labels", Q(estimated=True)),
    "unanswered": ("Lacking an answer", Q(has_answer=False)),
}


class QuestionFilterForm(Form):
    """The filters of the question list."""

    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput)
    unit = forms.ChoiceField(required=False)
    topic = forms.ChoiceField(required=False)
    bloom = build_bloom_field("Any")
    rating = forms.ChoiceField(choices={"": "Any", **RATING_CHOICES, UNRATED: "Not rated"}, required=False)
    type = forms.ChoiceField(choices={"": "Any", **TYPES}, required=False)
    show = forms.ChoiceField(
        choices={
            "": "All",
            **{key: label for key, (label, _) in SHOW_FILTERS.items()},
            "own": "My drafts and proposals",
        },
        required=False,
    )

    def __init__(self, course: Course, data: Any) -> None:
        """Set up the filters. A course with no units gets no filter for them, unless the address has one."""
        super().__init__(data)
        self.course, self.topics = course, list_topic_choices(course)
        self.offer_topics("topic", group_topic_choices(course), "Any")
        units = {unit: unit for unit in course.topics.exclude(unit="").values_list("unit", flat=True)}
        if units or data.get("unit"):
            errors = {"invalid_choice": "There is no unit “%(value)s” in this course."}
            self.fields["unit"] = forms.ChoiceField(
                choices={"": "Any", **units}, required=False, error_messages=errors
            )
        else:
            del self.fields["unit"]

    def filter_questions(self, questions: QuerySet[Question], user: User) -> QuerySet[Question]:
        """Return the questions that pass the filters, or none if a filter is invalid."""
        if not self.is_valid():
            return questions.none()
        values = self.cleaned_data
        questions = questions.filter(**{name: values[name] for name in ("bloom", "type") if values[name]})
        if values["rating"]:
            questions = questions.filter(rating="" if values["rating"] == UNRATED else values["rating"])
        if values.get("unit"):
            questions = questions.filter(match_unit(self.course, values["unit"]))
        if values["topic"]:
            questions = questions.filter(match_topic(values["topic"]))
        if values["show"] in SHOW_FILTERS:
            questions = questions.filter(SHOW_FILTERS[values["show"]][1])
        if values["show"] == "own":
            own = Proposal.objects.filter(author=user).values("question")
            questions = questions.filter(Q(drafted_by=user, status__in=UNAPPROVED) | Q(pk__in=own))
        return search_questions(questions, values["q"])


class LabelForm(Form):
    """Labels to give many questions at once. A blank field keeps what each has."""

    topic = forms.ChoiceField(required=False)
    bloom = build_bloom_field("Keep")
    rating = forms.ChoiceField(choices={"": "Keep", **RATING_CHOICES, UNRATED: "Not rated"}, required=False)
    steps = forms.IntegerField(required=False)
    points = forms.FloatField(required=False)
    minutes = forms.FloatField(required=False)

    def collect_changes(self) -> dict[str, object]:
        """Return the labels that were filled in. There must be at least one."""
        changes = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        if not changes:
            raise Invalid("Fill in at least one label to give them.")
        if "topic" in changes:
            changes["topics"] = (changes.pop("topic"),)
        if changes.get("rating") == UNRATED:
            changes["rating"] = ""
        return changes
