"""Two courses with a row of every kind, made through the real actions, and the words planted in them."""

from io import BytesIO

from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from testbank.actions.accounts import api_tokens, invitations
from testbank.actions.accounts.users import change_account
from testbank.actions.bank import (
    duplicate_lookup,
    duplicates,
    images,
    passages,
    questions,
    review,
    suggesting,
)
from testbank.actions.bank.courses import create_course
from testbank.actions.bank.topics import create_topic
from testbank.actions.core.actors import OPERATOR
from testbank.actions.grading import corrections, markers
from testbank.actions.grading.scans import upload_scans
from testbank.actions.imports import uploads
from testbank.actions.imports.bank_files import import_course
from testbank.actions.papers import adjusting, blueprints, sharing
from testbank.actions.papers.assembling import request_paper
from testbank.actions.printouts import print_settings
from testbank.content import Choice, Content, Entry, Labels, Passage
from testbank.formats.files.images import prepare_image
from testbank.models import Paper, Sheet
from tests.permissions import rules
from tests.support.builders import BLUEPRINT, TOPICS, entries, make_paper, make_user, work
from tests.support.graded_papers import store_roster, store_sheets
from tests.support.result_builders import mark
from tests.support.scanned_sheets import store_stopped_scan

# No answer, allowed or refused, may hold one of these words unless the role is listed for it.
# They are long, so that no random CSRF token spells one.
SECRETS = {
    "quokka": rules.MEMBERS.may,  # questions, answers and a topic
    "pangolin": rules.READERS.may,  # papers' titles
    "bandicoot": rules.OWNER.may,  # a saved blueprint
    "armadillo": rules.OWNER.may,  # an upload that is not yet saved
    "chinchilla": rules.OWNER.may | rules.ADMINS.may,  # a token's name, which is in the site's audit log
    "narwhal": rules.CURATORS.may,  # an invitation's note
    "porcupine": rules.OWNER_OR_CURATORS.may,  # a change that was sent back
    "cassowary": rules.OWNER.may,  # students' names and ids
}
CHOICES = (Choice("A quokka", correct=True), Choice("Nothing"))
LABELS = Labels(("limits",), bloom=2, steps=2, points=2, minutes=3)


def picture(colour="black"):
    Image.new("RGB", (8, 8), colour).save(data := BytesIO(), "PNG")
    return SimpleUploadedFile(f"{colour}.png", data.getvalue())


def build(issuer):
    """The rows of the course under test by name, and the neighbour's own stand-ins for some of them."""
    course = import_course("CALC", TOPICS, _entries(), name="Calculus")[0]
    other = import_course("OTHER", TOPICS, entries(), name="Another")[0]
    for name in ("instructor", "reader", "owner", "colleague"):
        make_user(name, course)
    curator, neighbour = make_user("curator", course, "curator"), make_user("neighbour", other, "curator")
    make_user("outsider")
    change_account(OPERATOR, make_user("admin"), admin=True)
    for user in User.objects.all():
        SocialAccount.objects.create(user=user, provider=issuer, uid=user.username)
    owner = User.objects.get(username="owner")
    rows = {"code": course.code} | _papers(course, owner, curator) | _passages(course, owner, curator)
    rows |= _bank(course, owner, curator) | _uploads(course, owner) | _people(course, owner, curator)
    rows |= _grades(Paper.objects.get(pk=rows["marked"]), owner)
    rows |= _scans(course, owner)
    upload = uploads.start_import(neighbour, other, [SimpleUploadedFile("q.csv", b"text\nWhy?\n")])
    return rows, {"code": other.code, "paper": make_paper(neighbour, other).pk, "upload": upload.pk}


def _entries():
    return [
        Entry(
            Content(f"A quokka asks: {each.content.text}", "multiple_choice", choices=CHOICES),
            each.labels,
            id=f"c{n}",
        )
        for n, each in enumerate(entries(16))
    ]


def _papers(course, owner, curator):
    papers = {
        "paper": make_paper(owner, course, "The pangolin exam"),
        "clashing": make_paper(owner, course, "A pangolin clash", rules={"points": [1, 2]}),
        "undecided": make_paper(owner, course, "A pangolin choice", alternatives=3),
        "marked": mark(owner, make_paper(owner, course, "A pangolin, sat")),
        "waiting": request_paper(owner, course, "A pangolin to come", BLUEPRINT),
    }
    for each in papers.values():
        sharing.share_paper(owner, each, "reader")
    paper = papers["paper"]
    first, *_, item = paper.items.all()
    adjusting.pin_item(owner, first, True)  # something to undo
    print_settings.change_print_settings(owner, paper, {}, picture("red"))
    used = item.version.question
    questions.revise_question(curator, used, Content("A reworded quokka", answer="Yes"), used.version.labels)
    spare = course.questions.exclude(versions__items__paper=paper).first()
    return {name: each.pk for name, each in papers.items()} | {
        "item": item.pk,
        "job": papers["waiting"].job_id,
        "blueprint": blueprints.save_blueprint(owner, paper, "A bandicoot plan").pk,
        "logo": paper.layout["logo"],
        **_named(used=used, spare=spare),
    }


def _grades(paper, owner):
    answers = dict.fromkeys("1234", "A")
    [sheet] = store_sheets(paper, Sheet(paper=paper, source="typed", student="cassowary1", answers=answers))
    store_sheets(
        paper, Sheet(paper=paper, source="typed", student="cassowary3", marks=dict.fromkeys("1234", 1))
    )
    names = ("A cassowary", "An absent cassowary", "A cassowary with a final grade")
    store_roster(paper, {f"cassowary{n}": name for n, name in enumerate(names, 1)})
    markers.add_marker(owner, paper, "colleague")
    item = paper.items.first()
    corrections.correct_question(owner, paper, item.version.question, full_credit=True)
    return {
        "roster": paper.roster.pk,
        "graded_sheet": sheet.pk,
        "regraded_item": item.pk,
        "regraded_id": item.version.question.slug,
    }


def _scans(course, owner):
    only_letters = {"types": {"multiple_choice": [4, 4]}}
    paper = mark(owner, make_paper(owner, course, "A pangolin, scanned", rules=only_letters))
    sharing.share_paper(owner, paper, "reader")
    rows = store_stopped_scan(paper, "cassowary3")
    upload_scans(owner, paper, [picture()])  # something to stop
    return rows | {"scanned": paper.pk}


def _bank(course, owner, curator):
    def write(author, id, text, labels=LABELS, status=None):
        return questions.create_question(author, course, Content(text, answer="Yes"), labels, id, status)

    ready = write(curator, "ready", "Is a quokka continuous?")
    draft = write(owner, "draft", "Is a quokka bounded?", status="draft")
    for author, question in ((curator, ready), (owner, draft)):
        questions.revise_question(author, question, Content("Well, quokka?", answer=question.slug), LABELS)
    twin_text = "Find the limit of the quokka population as the years go by on the island"
    twins = write(curator, "twin-1", twin_text), write(curator, "twin-2", f"{twin_text}, too")
    bare = write(curator, "bare", "A quokka with no labels", Labels())
    proposal = review.propose_change(owner, twins[0], Content("A better quokka", answer="No"), LABELS)
    returned = review.propose_change(owner, twins[1], Content("A porcupine", answer="No"), LABELS)
    review.send_back_proposals(curator, course, [], [returned.pk], "No porcupine, please.")
    run = work(suggesting.refresh_suggestions(curator, course, at_once=True).job)
    duplicates.start_search(curator, course)
    work(duplicate_lookup.get_latest_search(course).job)
    return _named(ready=ready, draft=draft, bare=bare, twin=twins[0], other_twin=twins[1]) | {
        "proposal": proposal.pk,
        "run": run.pk,
        "pair": duplicate_lookup.list_open_pairs(course).get(first=twins[0], second=twins[1]).pk,
        "topic": create_topic(curator, course, "Quokka theory", "theory", ["limits"], "Theory").pk,
        "unit": "Theory",
        "other_unit": create_topic(curator, course, "Sets", unit="Basics").unit,
        "topic_id": "theory",
        "image": images.upload_image(curator, course, picture("green")),
    }


def _passages(course, owner, curator):
    passage = passages.create_passage(curator, course, Passage("A quokka sleeps.", "sleep"))
    passages.revise_passage(curator, passage, Passage("A quokka sleeps by day."))
    reading = questions.create_question(curator, course, Content("When?", passage=passage.content), Labels())
    own = passages.create_passage(owner, course, Passage("A quokka eats leaves.", "food"))
    return _named(passage=passage, own_passage=own, reading=reading)


def _uploads(course, owner):
    upload = uploads.start_import(
        owner, course, [SimpleUploadedFile("armadillo.csv", b"text\nWhy an armadillo?\n")]
    )
    work(upload.job)
    name, data = prepare_image(picture("blue").read())
    upload.files.create(name=name, data=data, is_image=True)
    return {"upload": upload.pk, "uploaded_image": name}


def _people(course, owner, curator):
    admin, colleague = (User.objects.get(username=name) for name in ("admin", "colleague"))
    return {
        "account": colleague.pk,
        "username": colleague.username,
        "member": colleague.memberships.get().pk,
        "owners_membership": owner.memberships.get().pk,
        "owners_name": owner.username,
        "readers_name": "reader",
        "token": api_tokens.create_token(owner, "A chinchilla script")[0].pk,
        "invitation": invitations.create_invitation(curator, course, note="For a narwhal")[0].pk,
        "site_invitation": invitations.create_invitation(admin, None)[0].pk,
        "join_key": invitations.create_invitation(admin, create_course(OPERATOR, "THIRD", "A third"))[1],
        "reset_key": invitations.start_reset(admin, colleague)[1],
    }


def _named(**found):
    """Pages know a question by its key, and the API by its id."""
    return {name: each.pk for name, each in found.items()} | {
        f"{name}_id": each.slug for name, each in found.items()
    }
