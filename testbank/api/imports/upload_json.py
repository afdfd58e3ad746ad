"""An import, its preview and the choices about it, as JSON."""

from typing import Any

from rest_framework import serializers

from testbank.actions.imports.upload_lookup import count_changes
from testbank.api.core.parsing import Strict, optional_text, text_list
from testbank.api.jobs.progress import JobSerializer
from testbank.formats.detect import MAX_QUESTIONS
from testbank.formats.spreadsheet import ROLES
from testbank.models import Import, ImportRow

Outcome = ImportRow.Outcome
STAGES = ["reading", "unread", "preview", "saving", "saved"]


class PasteSerializer(Strict):
    text = optional_text(trim_whitespace=False, help_text="Numbered questions, GIFT, Aiken or cells.")


class UploadSerializer(PasteSerializer):
    file = serializers.ListField(child=serializers.FileField(allow_empty_file=True), required=False)


class ImportSummarySerializer(Strict):
    id = serializers.IntegerField()
    course = serializers.CharField(source="course.code")
    name = serializers.CharField()
    stage = serializers.ChoiceField(STAGES)
    job = JobSerializer()
    created = serializers.DateTimeField()


class ColumnSerializer(Strict):
    heading = optional_text()
    sample = optional_text()
    role = optional_text()


class ImportFileSerializer(Strict):
    id = serializers.IntegerField()
    name = serializers.CharField()
    columns = ColumnSerializer(many=True, help_text="A spreadsheet's, as last read.")


class OfferSerializer(Strict):
    number = serializers.IntegerField()
    source = serializers.CharField(help_text="A label or a category in the file.")  # type: ignore[assignment]
    questions = serializers.IntegerField()
    name = optional_text(help_text="Of a topic that exists, or else of a new one.")
    wanted = serializers.BooleanField()


class ImportedTopicSerializer(Strict):
    id = serializers.CharField()
    name = serializers.CharField()
    prerequisites = text_list()


class ImportSerializer(ImportSummarySerializer):
    format = optional_text()
    notes = text_list()
    counts = serializers.DictField(
        child=serializers.IntegerField(), help_text="As saved, or as chosen so far."
    )
    problem = optional_text(help_text="What stands in the way of confirming.")
    files = ImportFileSerializer(many=True)
    topics = ImportedTopicSerializer(many=True, help_text="Those that it adds or changes.")
    offers = OfferSerializer(many=True, help_text="Categories and unknown labels, offered as topics.")


def summary_of(upload: Import) -> dict[str, Any]:
    if upload.job.active:
        stage = "reading" if upload.job.kind == upload.job.Kind.READ_IMPORT else "saving"
    else:
        stage = "saved" if upload.saved else "preview" if upload.awaits_confirmation else "unread"
    about = {name: getattr(upload, name) for name in ("id", "course", "name", "job", "created")}
    return about | {"stage": stage}


def details_of(upload: Import) -> dict[str, Any]:
    """What an earlier reading found is left out while it is read again."""
    about = summary_of(upload)
    read = about["stage"] not in ("reading", "unread")
    found = (upload.summary or {}) | count_changes(upload) if read else {}
    return about | {
        "format": found.get("format", ""),
        "notes": found.get("notes", []),
        "counts": {name: count for name, count in found.items() if type(count) is int},
        "problem": found.get("problem", ""),
        "files": upload.files.filter(is_image=False).defer("data"),
        "topics": upload.topics if read else [],
        "offers": [offer | {"number": n} for n, offer in enumerate(upload.offers if read else [], 1)],
    }


class RowSerializer(Strict):
    number = serializers.IntegerField()
    outcome = serializers.ChoiceField(Outcome.values)
    where = serializers.CharField(help_text="Its place in the file.")
    reason = optional_text(help_text="Why it is skipped, or what it repeats.")
    id = optional_text(help_text="As a new question.")
    category = text_list()
    question = serializers.DictField(help_text="Its text, key and labels, in the fields of a question.")
    warnings = text_list()
    same_id = serializers.CharField(allow_null=True, help_text="The question that `changed` would change.")
    near_question = serializers.CharField(allow_null=True, help_text="One much like it in the course.")
    near_row = serializers.IntegerField(allow_null=True, help_text="One much like it in the upload.")

    def to_representation(self, instance: ImportRow) -> dict[str, Any]:
        return {
            "number": instance.place + 1,
            **{name: getattr(instance, name) for name in ("outcome", "where", "reason", "category")},
            "id": instance.slug,
            "question": instance.content_data | instance.labels_data,
            "warnings": instance.warnings + instance.print_warnings,
            "same_id": instance.namesake and instance.namesake.question.slug,
            "near_question": instance.twin and instance.twin.question.slug,
            "near_row": None if instance.twin_place is None else instance.twin_place + 1,
        }


class RowFilterSerializer(Strict):
    outcome = serializers.ChoiceField(Outcome.values, required=False)
    near_duplicate = serializers.BooleanField(required=False)
    warned = serializers.BooleanField(required=False)


class RowChoiceSerializer(Strict):
    number = serializers.IntegerField()
    outcome = serializers.ChoiceField(["new", "changed", "left_out"])


class OfferChoiceSerializer(Strict):
    number = serializers.IntegerField()
    wanted = serializers.BooleanField(required=False)
    name = optional_text()


class ImportChoicesSerializer(Strict):
    near_duplicates = serializers.ChoiceField(["keep", "leave_out"], required=False, help_text="All at once.")
    rows = serializers.ListField(child=RowChoiceSerializer(), default=list, max_length=MAX_QUESTIONS)
    offers = serializers.ListField(child=OfferChoiceSerializer(), default=list, max_length=2000)


class FileRolesSerializer(Strict):
    id = serializers.IntegerField()
    roles = serializers.ListField(
        child=serializers.ChoiceField(list(ROLES)), max_length=1000, help_text="What each column holds."
    )


class RereadSerializer(Strict):
    files = serializers.ListField(child=FileRolesSerializer(), default=list, max_length=50)
