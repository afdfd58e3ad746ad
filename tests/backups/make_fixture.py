"""Writes fixtures/NAME.zip, a small site's backup, and NAME.json, what that site showed and printed.

    python -m tests.backups.make_fixture NAME

Every later version must restore each of them, so add one under a new name and never remake a released one.
"""

import json
from argparse import ArgumentParser
from dataclasses import replace
from datetime import timedelta
from hashlib import sha256
from pathlib import Path

from benchmarks.harness import scratch_django
from testbank.content import Choice, Content, Gap, Labels

FIXTURES = Path(__file__).parent / "fixtures"


def nine_types(picture):
    options = (Choice("$2x$", True), Choice("$x$"), Choice("$x^3$"), Choice("None of these", fixed=True))
    smooth = (Choice("sine", True), Choice("cosine", True), Choice("floor"))
    pairs = (Choice("position", match="velocity"), Choice("velocity", match="acceleration"))
    steps = (Choice("Differentiate"), Choice("Set to zero"), Choice("Solve"))
    return [
        Content("Differentiate $x^2$.", "multiple_choice", options, solution="By the power rule."),
        Content("Which are continuous?", "multiple_answer", smooth),
        Content("L’Hôpital’s rule applies to every limit.", "true_false", answer="False"),
        Content(f"Name the shape. {picture}", answer="rectangle", alternatives=("oblong",)),
        Content("Find the slope of $y = x/2$.", "numerical", answer="0.50", tolerance="0.01"),
        Content("Match each to its derivative.", "matching", pairs),
        Content("Order the steps to a maximum.", "ordering", steps),
        Content("A constant has derivative [[1]].", "cloze", gaps=(Gap(("zero", "0")),)),
        Content("Explain ε and δ to a friend.", "essay", solution="Closeness in, closeness out."),
    ]


def fill_site():
    """Gives what the site shows."""
    from django.contrib.auth.models import User
    from django.utils import timezone

    from testbank.actions.accounts import tokens
    from testbank.actions.bank import images, questions
    from testbank.actions.papers import arrangements, assembling, sharing
    from testbank.actions.papers.finalising import finalise_paper
    from testbank.actions.printouts import downloads
    from testbank.models import Job
    from tests.support.builders import BLUEPRINT, PASSWORD, make_course, make_paper, make_user
    from tests.support.print_builders import logo, text_of

    course = make_course(count=6)
    User.objects.create_superuser("admin", password=PASSWORD)
    curator, instructor = make_user("curator", course, "curator"), make_user("instructor", course)
    make_user("outsider")
    picture = images.add_image(curator, course, logo(), "A teal shape")
    labels = Labels(("chain-rule", "limits"), bloom=2, steps=1, points=1.5, minutes=0.1 + 0.2)
    nine = [questions.create_question(curator, course, one, labels, one.type) for one in nine_types(picture)]
    reworded = replace(nine[0].version.content, text="Differentiate $x^2$ with respect to $x$.")
    questions.revise_question(curator, nine[0], reworded, labels)

    paper = make_paper(curator, course, "Final", length=9, rules={"include": [one.slug for one in nine]})
    arrangements.set_versions(curator, paper, 2, True)
    finalise_paper(curator, paper)
    sharing.share(curator, paper, instructor.username)
    questions.revise_question(curator, nine[0], replace(reworded, text="Changed after the exam."), labels)

    waiting, running = (
        assembling.request_paper(curator, course, name, BLUEPRINT) for name in ("Quiz", "Resit")
    )
    earlier = timezone.now() - timedelta(minutes=5)  # so that a test need not wait for the sweep
    Job.objects.filter(pk=waiting.job_id).update(sent=earlier)
    Job.objects.filter(pk=running.job_id).update(state="running", attempts=1, sent=earlier, heartbeat=earlier)

    paper.refresh_from_db()
    return {
        "password": PASSWORD,
        "tokens": {user.username: tokens.create_token(user, "Script")[1] for user in User.objects.all()},
        "history": {
            question.slug: [version.content.text for version in question.versions.order_by("number")]
            for question in course.questions.all()
        },
        "images": {image.name: sha256(image.data).hexdigest() for image in course.images.all()},
        "paper": paper.pk,
        "printed": {
            f"{kind}?version={letter}": text_of(downloads.download(paper, kind, {"version": letter}).data)
            for kind in ("paper.pdf", "key.pdf")
            for letter in "AB"
        },
        "under_way": [waiting.pk, running.pk],
    }


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("name")
    name = parser.parse_args().name
    with scratch_django():
        from testbank.backups.saving import write_backup

        expected = json.dumps(fill_site(), indent=1, ensure_ascii=False)
        print(write_backup(FIXTURES / f"{name}.zip").summary)
    (FIXTURES / f"{name}.json").write_text(expected + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
