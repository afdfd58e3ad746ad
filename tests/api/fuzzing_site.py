"""A site with one of everything, and a sound request to every operation on it."""

from io import BytesIO
from itertools import pairwise

from django.apps import apps
from django.core.files.base import ContentFile
from django.db import connection, transaction
from PIL import Image

from testbank.actions.accounts import api_tokens, invitations
from testbank.actions.bank import duplicate_lookup, duplicates, passages, review, suggesting
from testbank.actions.bank.images import upload_image
from testbank.actions.bank.questions import create_question, revise_question
from testbank.actions.bank.units import move_topics
from testbank.actions.grading import corrections, markers
from testbank.actions.imports import uploads
from testbank.actions.papers import adjusting, blueprints, sharing
from testbank.content import Choice, Content, Labels, Passage
from testbank.formats.files.images import prepare_image
from testbank.models import Sheet
from testbank.question_types import QuestionType
from tests.api.answers import finish_jobs
from tests.support.builders import BLUEPRINT, make_course, make_paper, make_user
from tests.support.graded_papers import store_roster, store_sheets
from tests.support.result_builders import mark, marks_file
from tests.support.scanned_sheets import store_stopped_scan

SHEET = b"question,answer,topics\nWhat is 2 + 2?,4,Sums\n"
NEAR_DUPLICATES = (
    "State the mean value theorem for integrals.",
    "State the mean value theorem for integrals!",
)


class Site:
    def __init__(self):
        course = make_course(count=16)
        user, colleague = make_user("curator", course, "curator"), make_user("colleague", course)
        make_user("outsider")
        make_user("another", course)
        user.is_superuser = True
        user.save()
        self.key = api_tokens.create_token(user, "Fuzzing")[1]

        Image.new("RGB", (4, 4), "red").save(png := BytesIO(), "PNG")
        self.picture = png.getvalue()
        one, two = (
            create_question(user, course, Content(t), Labels(), f"u{n}")
            for n, t in enumerate(NEAR_DUPLICATES)
        )
        revise_question(user, one, one.version.content, Labels(steps=1))
        proposal = review.propose_change(colleague, two, two.version.content, Labels(steps=2))

        passage = passages.create_passage(user, course, Passage("A table.", "table"))
        passages.revise_passage(user, passage, Passage("A longer table."))

        paper = make_paper(user, course)
        failed = make_paper(user, course, rules={"max_per_topic": 1})
        alternatives = make_paper(user, course, alternatives=3)
        marked = mark(user, make_paper(user, course))
        store_sheets(marked, Sheet(paper=marked, source="typed", student="007"))
        points = dict.fromkeys("1234", 1)
        [final] = store_sheets(marked, Sheet(paper=marked, source="typed", student="008", marks=points))
        store_roster(marked, {"008": "Ann", "009": "Ben"})
        markers.add_marker(user, marked, "colleague")
        regraded = marked.items.first().version.question
        corrections.correct_question(user, marked, regraded, full_credit=True)
        # The paper of a route that goes on with one of these words.
        graded = ("corrections", "grades.csv", "grading", "markers", "sheets", "student-data")
        self._papers = dict.fromkeys((*graded, "feedback.pdf", "marks", "roster"), marked.pk)
        scanned = store_stopped_scan(marked, "010")
        self._papers |= dict.fromkeys(("doubts", "scans", "scan-pages"), marked.pk)
        item = paper.items.select_related("version__question").first()
        adjusting.set_points(user, item, 7)
        edited = item.version.question
        revise_question(user, edited, Content("Differentiate $x$.", answer="1"), edited.version.labels)
        spare = course.questions.filter(status="ready").exclude(slug__in=paper.forms[0]["questions"])[0].slug
        picked = Content("Is it?", QuestionType.MULTIPLE_CHOICE, (Choice("Yes", True), Choice("No")))
        adjusting.add_item(user, paper, 1, create_question(user, course, picked, edited.version.labels))
        sharing.share_paper(user, paper, "colleague")

        upload = uploads.start_import(user, course, [ContentFile(SHEET, "sums.csv")])
        run = suggesting.refresh_suggestions(user, course)
        duplicates.start_search(user, course)
        finish_jobs()
        name, data = prepare_image(self.picture)
        upload.files.create(name=name, data=data, is_image=True)
        invitation = invitations.create_invitation(user, course)[0]
        pair = duplicate_lookup.list_open_pairs(course).get(first=one)
        joining = invitations.create_invitation(user, make_course("OTHER", 0))[1]

        self._parameters = {
            "code": "CALC",
            "username": "colleague",
            "unit": move_topics(user, course, ["limits"], "Basics"),
            "item": item.pk,
            "name": upload_image(user, course, ContentFile(self.picture)),
        }
        # By the word before the parameter, or by the route's last.
        self._ids = {
            "blueprints": blueprints.save_blueprint(user, paper, "Usual").pk,
            "corrections": regraded.slug,
            "duplicates": pair.pk,
            "imports": upload.pk,
            "invitations": invitation.pk,
            "jobs": paper.job_id,
            "papers": paper.pk,
            **dict.fromkeys(("passages", "passage-versions"), passage.slug),
            "fix": failed.pk,
            "pick": alternatives.pk,
            "proposals": proposal.pk,
            "question-usage": edited.slug,
            "question-statistics": edited.slug,
            "question-versions": "u0",
            "questions": "u0",
            **dict.fromkeys(("results", "follow-up", "template.csv", "template.xlsx"), marked.pk),
            "scans": scanned["scan"],
            "scan-pages": scanned["joined_page"],
            "sheets": scanned["sheet"],
            "site-jobs": paper.job_id,
            "tokens": api_tokens.create_token(user, "Spare")[0].pk,
            "topics": "chain-rule",
            "use": scanned["repeated_page"],
        }
        seen = [{"id": "u0", "version": 2, "status": "draft"}, {"id": "u1", "version": 1, "status": "draft"}]
        guess = {"question": "u1", "version": 1, "topic": "limits", "bloom": 1, "steps": 1}
        # By the route's last word.
        self._bodies = {
            "accept-all": {"job": run.job_id, "confidence": 0},
            "choose": {"rows": [{"number": 1, "outcome": "new"}], "offers": [{"number": 1, "name": "Sums"}]},
            "corrections": {"drop": True},
            "courses/copy": {"code": "NEXT"},
            "courses/delete": {"confirm": "OTHER"},
            "copy-questions": {"questions": ["q1"], "into": "OTHER"},
            "courses": {"name": "Algebra"},
            "POST courses": {"code": "ALG", "name": "Algebra"},
            "PUT courses": {"code": "CALC", "name": "Algebra"},
            "fix": {"conflict": 1},
            "grading": {"penalty": 0.25},
            "hand-picked": {"title": "Quiz", "questions": ["q3", "q2"]},
            "images": {"file": self.picture, "alt": "A dot"},
            "imports": {"text": "1. What is 2 + 2?\nAnswer: 4"},
            "invitations/accept": {"key": joining},
            "POST items": {"question": spare},
            "keep": {"kept": seen[0], "other": seen[1]},
            "labels": {"questions": ["q1"], "steps": 5},
            "logo": {"file": self.picture},
            "markers": {"username": "another"},
            "marks": {"file": marks_file().read()},
            "matches": {"sheet": final.pk, "row": 3},
            "roster": {"file": b"Name,ID\nAnn,008\n"},
            "POST members": {"username": "outsider"},
            "order": {"by": "difficulty"},
            "POST papers": {"title": "Quiz", "blueprint": BLUEPRINT},
            "passages": {"text": "A figure."},
            "passage-versions": {"restore": 1},
            "pick": {"alternative": 1},
            "points": {"total_points": 100, "points_by_type": {"essay": 10}},
            "proposals": {"question": "q1", "steps": 5},
            "question-versions": {"restore": 1},
            "questions": {
                "type": "multiple_choice",
                "text": "Which?",
                "choices": ["This", "That"],
                "answer": "A",
            },
            "read": {"files": [{"id": upload.files.first().pk, "roles": ["text", "answer", "ignore"]}]},
            "repair": {"edition": 0, "repair": "leave_out", "row": 1},
            "results": {"file": marks_file().read()},
            "reviews": {"decision": "approve", "proposals": [proposal.pk]},
            "save-blueprint": {"name": "Mine"},
            "scans": {"file": [self.picture]},
            "POST sheets": {"student": "009", "letters": ""},
            "sheets": {"student": "009", "marks": {"1": 1}},
            "sections": {"sections": [{"title": "Part A"}]},
            "shares": {"username": "another"},
            "statuses": {"questions": seen, "status": "retired"},
            "suggestions/accept": {"suggestions": [guess]},
            "survey": {"preset": "quiz", "blueprint": BLUEPRINT},
            "swap": {"question": spare},
            "tokens": {"name": "Script"},
            "topics": {"name": "Series"},
            "PUT units": {"units": ["Basics"]},
            "units": {"name": "Foundations"},
        }
        self._tables = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
        self._run_on_each_table('CREATE TEMPORARY TABLE "kept_{0}" AS SELECT * FROM "{0}"')

    def get_parameters(self, path):
        parts, found = path.strip("/").split("/"), {}
        paper = next((self._papers[part] for part in parts if part in self._papers), None)
        for before, part in pairwise(parts):
            if (name := part.strip("{}")) == part:
                continue
            if before == "papers" and paper:
                found[name] = paper
            elif before == "courses" and parts[-1] == "delete":
                found[name] = "OTHER"  # it has no papers
            else:
                found[name] = self._parameters.get(name) or self._ids.get(parts[-1]) or self._ids[before]
        return found

    def get_query(self, path):
        queries = {"class-set.pdf": {"copies": 1}, "gradebook": {"heading": "Quiz"}}
        return queries.get(path.strip("/").split("/")[-1], {})

    def get_body(self, method, path):
        *_, before, last = (part for part in path.strip("/").split("/") if "{" not in part)
        names = (f"{method} {last}", f"{before}/{last}", last)
        return next((self._bodies[name] for name in names if name in self._bodies), {})

    def restore(self):
        """Put every table back, so that no request finds its row deleted or finalised by an earlier one."""
        self._run_on_each_table('DELETE FROM "{0}"', 'INSERT INTO "{0}" SELECT * FROM "kept_{0}"')

    def close(self):
        self._run_on_each_table('DROP TABLE "kept_{0}"')

    @transaction.atomic
    def _run_on_each_table(self, *statements):
        with connection.cursor() as cursor:
            for statement in statements:
                for table in self._tables:
                    cursor.execute(statement.format(table))
