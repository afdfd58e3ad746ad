"""An import as JSON: how far it has come, and what was found in it."""

from typing import Any

from rest_framework import serializers

from testbank.actions.imports import repairs
from testbank.actions.imports.upload_lookup import count_changes
from testbank.api.core.serializers import OptionalText, StrictSerializer, TextList
from testbank.api.jobs.job_json import JobSerializer
from testbank.models import Import

STAGES = ["reading", "unread", "preview", "saving", "saved"]


class ImportSummarySerializer(StrictSerializer):
    """An import, and how far it has come."""

    id = serializers.IntegerField()
    course = serializers.CharField(source="course.code", help_text="The course's code.")
    name = serializers.CharField()
    stage = serializers.ChoiceField(
        STAGES,
        help_text="It goes `reading`, `preview`, `saving`, `saved`. It is `unread` if reading failed or was "
        "cancelled, and `preview` again if saving was; `job.error` says why.",
    )
    job = JobSerializer()
    created = serializers.DateTimeField()


class ColumnSerializer(StrictSerializer):
    """A column of a spreadsheet."""

    heading = OptionalText()
    sample = OptionalText(help_text="One of its cells.")
    role = OptionalText(help_text="What it was taken to hold. Correct it by reading the import again.")


class ImportFileSerializer(StrictSerializer):
    """One of an import's files."""

    id = serializers.IntegerField()
    name = serializers.CharField()
    columns = ColumnSerializer(many=True, help_text="A spreadsheet's columns, as last read.")
    encoding = OptionalText(help_text="The code page that it was read in, if its text is not Unicode.")


class OfferSerializer(StrictSerializer):
    """A category or an unknown topic label from the files, offered as a topic."""

    number = serializers.IntegerField(help_text="Its place among the offers, from 1.")
    source = serializers.CharField(help_text="A label or a category in the file.")  # type: ignore[assignment]
    questions = serializers.IntegerField(help_text="How many questions have it.")
    name = OptionalText(help_text="The name of a topic that exists, or else of a new one.")
    wanted = serializers.BooleanField(help_text="Whether confirming will take up the offer.")


class ImportedTopicSerializer(StrictSerializer):
    """A topic that an import's files list."""

    id = serializers.CharField()
    name = serializers.CharField()
    prerequisites = TextList(help_text="Topic ids.")
    unit = OptionalText(help_text="Its chapter or week.")


class LastRepairSerializer(StrictSerializer):
    """The repair that can be undone or repeated."""

    description = serializers.CharField()
    rows_like_it = serializers.IntegerField(help_text="How many other rows have the same warning or shape.")


class ImportSerializer(ImportSummarySerializer):
    """An import, with what was found in its files."""

    format = OptionalText(help_text="The format that was detected.")
    notes = TextList(help_text="Remarks on the files as a whole.")
    counts = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="As saved, or as chosen so far: `new_questions`, `changed_questions`, `duplicates`, "
        "`left_out`, `skipped` and their `total`; also `new_topics` and `changed_topics`. Once saved with "
        "`use_at_once`, also `estimated_questions` and `questions_to_check`.",
    )
    problem = OptionalText(help_text="What stands in the way of confirming.")
    edition = serializers.IntegerField(help_text="It rises with each repair, undo and rereading.")
    last_repair = LastRepairSerializer(allow_null=True)
    files = ImportFileSerializer(many=True)
    topics = ImportedTopicSerializer(many=True, help_text="The topics that it adds or changes.")
    offers = OfferSerializer(many=True, help_text="Categories and unknown labels, offered as topics.")


def summarise_import(upload: Import) -> dict[str, Any]:
    """Return the fields of `ImportSummarySerializer`."""
    if upload.job.active:
        stage = "reading" if upload.job.kind == upload.job.Kind.READ_IMPORT else "saving"
    else:
        stage = "saved" if upload.saved else "preview" if upload.awaits_confirmation else "unread"
    about = {name: getattr(upload, name) for name in ("id", "course", "name", "job", "created")}
    return about | {"stage": stage}


def list_offers(upload: Import) -> list[dict[str, Any]]:
    """Return the offers of categories and labels. Those of files' names, which come last, are the page's."""
    return [offer for offer in upload.offers if not offer.get("is_file")]


def describe_import(upload: Import) -> dict[str, Any]:
    """Return the fields of `ImportSerializer`. While it is read again, the earlier findings are left out."""
    about = summarise_import(upload)
    is_read = about["stage"] not in ("reading", "unread")
    found = (upload.summary or {}) | count_changes(upload) if is_read else {}
    last = repairs.get_last_repair(upload) if about["stage"] == "preview" else None
    return about | {
        "edition": upload.edition,
        "last_repair": last
        and {"description": last.description, "rows_like_it": repairs.list_rows_like(last).count()},
        "format": found.get("format", ""),
        "notes": found.get("notes", []),
        "counts": {name: count for name, count in found.items() if type(count) is int},
        "problem": found.get("problem", ""),
        "files": upload.files.filter(is_image=False).defer("data"),
        "topics": upload.topics if is_read else [],
        "offers": [
            offer | {"number": n} for n, offer in enumerate(list_offers(upload) if is_read else [], 1)
        ],
    }
