"""The forms that filter the question list and label many questions at once."""

from django import forms
from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from frontend.forms.base import Form
from frontend.forms.fields import build_bloom_field
from testbank.actions.bank.listing import match_topic, search_questions
from testbank.actions.bank.question_checks import UNAPPROVED
from testbank.content import TYPES
from testbank.errors import Invalid
from testbank.models import Proposal, Question

SHOW_FILTERS = {
    "ready": ("Ready", Q(status=Question.Status.READY)),
    "draft": ("Drafts", Q(status=Question.Status.DRAFT)),
    "proposed": ("Proposed", Q(status=Question.Status.PROPOSED)),
    "retired": ("Retired", Q(status=Question.Status.RETIRED)),
    "unlabelled": ("Lacking labels", Q(labelled=False)),
    "unanswered": ("Lacking an answer", Q(has_answer=False)),
}


class QuestionFilterForm(Form):
    """The filters of the question list."""

    q = forms.CharField(label="Search", required=False, widget=forms.SearchInput)
    topic = forms.ChoiceField(required=False)
    bloom = build_bloom_field("Any")
    type = forms.ChoiceField(choices={"": "Any", **TYPES}, required=False)
    show = forms.ChoiceField(
        choices={
            "": "All",
            **{key: label for key, (label, _) in SHOW_FILTERS.items()},
            "own": "My drafts and proposals",
        },
        required=False,
    )

    def filter_questions(self, questions: QuerySet[Question], user: User) -> QuerySet[Question]:
        """Return the questions that pass the filters, or none if a filter is invalid."""
        if not self.is_valid():
            return questions.none()
        values = self.cleaned_data
        questions = questions.filter(**{name: values[name] for name in ("bloom", "type") if values[name]})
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
        return changes
