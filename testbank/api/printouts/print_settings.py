"""A paper's print settings and its logo."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers import exams
from testbank.actions.papers.arrangements import MAX_VERSIONS
from testbank.actions.printouts import print_settings
from testbank.actions.printouts.layout_checks import LONGEST_TEXTS, MAX_MINUTES
from testbank.api.bank.images import IMAGE_FILE_HELP
from testbank.api.core.serializers import OptionalText, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.printouts.views import PrintView
from testbank.printing.languages import LANGUAGES
from testbank.printing.layout import ANSWER_ROOM, PAGE_SIZES, WORDS
from testbank.sheet_layout import ID_LENGTHS


class PrintSettingsSerializer(StrictSerializer):
    """How a paper looks in print, its time allowed and its shuffled versions."""

    institution = OptionalText(
        help_text=f"One line above the title, up to {LONGEST_TEXTS['institution']} characters."
    )
    logo = OptionalText(help_text="The name of one of the course's images. Send an empty one to remove it.")
    instructions = OptionalText(
        help_text=f"Markdown above the first question, up to {LONGEST_TEXTS['instructions']:,} characters."
    )
    language = serializers.ChoiceField(
        list(LANGUAGES),
        help_text="The language of the fixed words and the date, on the paper, its key and its sheets. "
        "The translations are a language model's.",
    )
    date_text = OptionalText(help_text="Printed in place of the date.")
    page_size = serializers.ChoiceField(list(PAGE_SIZES))
    answer_room = serializers.ChoiceField(
        list(ANSWER_ROOM), help_text="The room left for written answers. At first it is `by_points`."
    )
    large_print = serializers.BooleanField(help_text="Larger type on every copy.")
    marks_table = serializers.BooleanField(
        help_text="A table of questions and points for the marker to fill in."
    )
    id_length = serializers.IntegerField(
        help_text=f"The digits of a student's id on the answer sheet, from 1 to {ID_LENGTHS[-1]}. "
        "Sent alone, it can change on a finalised paper too. Sheets that are already printed still work."
    )
    words = serializers.DictField(
        child=OptionalText(),
        help_text='Fixed words to change, such as `{"points": "marks"}`. They win over `language`. '
        "Sending it replaces all earlier ones. "
        f"The words are {', '.join(f'`{word}`' for word in WORDS)}.",
    )
    minutes = serializers.IntegerField(
        allow_null=True,
        help_text=f"The time allowed, up to {MAX_MINUTES:,}. Null estimates it from the questions' minutes, "
        "and 0 prints none.",
    )
    time_allowed = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The minutes that are printed, or null if none are."
    )
    versions = serializers.IntegerField(
        help_text=f"The number of shuffled versions, from 1 to {MAX_VERSIONS}, lettered from A. "
        "Version A keeps your order of questions. The others shuffle them within their sections."
    )
    shuffle_choices = serializers.BooleanField(
        help_text="Whether choices are shuffled too. At first they are."
    )


class LogoSerializer(StrictSerializer):
    """A picture to use as a paper's logo."""

    file = serializers.FileField(help_text=IMAGE_FILE_HELP)


class _SettingsView(PrintView):
    tag = Tag.PRINTING
    serializer_class = PrintSettingsSerializer

    def _show_settings(self) -> Response:
        paper = self.get_printable_paper()
        allowed = exams.get_time_allowed(paper, exams.parse_form_number(paper, None))
        return self.show_object(print_settings.get_print_settings(paper) | {"time_allowed": allowed})


class PrintSettings(_SettingsView):
    """The print settings of one paper."""

    def retrieve(self, request: Request, pk: int) -> Response:
        """Get a paper's print settings.

        For the paper's author and those it is shared with. A new paper inherits `institution`, `logo`,
        `page_size`, `language`, `id_length` and `words` from your newest paper, in any course, that is
        finalised or has saved print settings. It answers 409 until the paper has questions.
        """
        return self._show_settings()

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a paper's print settings.

        For the paper's author, until it is finalised; after that, only `id_length`. What is left out stays as
        it is. It answers 409 until the paper has questions.
        """
        print_settings.change_print_settings(self.user, self.get_printable_paper(), self.read_body())
        return self._show_settings()


class Logo(_SettingsView):
    """The logo of one paper."""

    parser_classes = [MultiPartParser]

    @extend_schema(request=LogoSerializer)
    def upload(self, request: Request, pk: int) -> Response:
        """Upload a picture as a paper's logo.

        For the paper's author, until it is finalised. It answers with the print settings.
        """
        paper, sent = self.get_printable_paper(), self.read_body(LogoSerializer)
        print_settings.change_print_settings(self.user, paper, {}, logo=sent["file"])
        return self._show_settings()
