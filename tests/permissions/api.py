"""Who may use each route of the API."""

from testbank.actions.printouts.file_kinds import MEDIA_TYPES
from tests.permissions.rules import (
    ADMINS,
    ADMINS_UNSEEN,
    ANYONE,
    AUTHOR,
    CURATORS,
    CURATORS_UNSEEN,
    MARKS,
    MEMBERS,
    OWNER,
    OWNER_OR_CURATORS,
    PICTURE,
    READERS,
    USERS,
    Ask,
)
from tests.support.builders import BLUEPRINT

V1 = "/api/v1"
COURSE = V1 + "/courses/{code}"
UPLOAD = V1 + "/imports/{upload}"
PAPER = V1 + "/papers/{paper}"
RESULTS = V1 + "/papers/{marked}/results"
GRADED = V1 + "/papers/{marked}"
SCANNED = V1 + "/papers/{scanned}"
ITEM = PAPER + "/items/{item}"

WRITTEN = {"text": "Why?", "topics": ["limits"], "bloom": 1, "steps": 1}
DRAFT = [{"id": "{draft_id}", "version": 2, "status": "draft"}]
KEPT, OTHER = ({"id": id, "version": 1, "status": "ready"} for id in ("{twin_id}", "{other_twin_id}"))
SUGGESTION = {"question": "{bare_id}", "version": 1, "topic": "limits", "bloom": 1, "steps": 1}

API = [
    # The site, and one's own account
    Ask(f"GET {V1}/schema/", ANYONE),
    Ask(f"GET {V1}/docs/", ANYONE),
    Ask("GET POST PUT PATCH DELETE /api/nowhere/", ANYONE, saves=False, allowed=404),
    Ask(f"GET {V1}/presets/", USERS),
    Ask(f"GET POST {V1}/tokens/", USERS, {"name": "Script"}),
    Ask(f"DELETE {V1}/tokens/{{token}}/", OWNER),
    Ask(f"GET {V1}/accounts/", ADMINS),
    Ask(f"GET PATCH {V1}/accounts/{{username}}/", ADMINS, {"admin": True}),
    Ask(f"POST {V1}/accounts/{{username}}/reset/", ADMINS),
    Ask(f"GET {V1}/invitations/", USERS),
    Ask(f"POST {V1}/invitations/", ADMINS),
    Ask(f"POST {V1}/invitations/accept/", USERS, {"key": "{join_key}"}),
    Ask(f"DELETE {V1}/invitations/{{invitation}}/", CURATORS_UNSEEN),
    Ask(f"DELETE {V1}/invitations/{{site_invitation}}/", ADMINS_UNSEEN),
    Ask(f"GET {V1}/audit/", ADMINS),
    Ask(f"GET {V1}/site-jobs/", ADMINS),
    Ask(f"POST {V1}/site-jobs/{{job}}/cancel/", ADMINS),
    # A course and its people
    Ask(f"GET POST {V1}/courses/", USERS, {"code": "NEW", "name": "New"}),
    Ask(f"GET {COURSE}/", MEMBERS),
    Ask(f"PUT PATCH {COURSE}/", CURATORS, {"code": "{code}", "name": "Renamed"}),
    Ask(f"PATCH {COURSE}/", CURATORS, {"archived": True}),
    Ask(f"POST {COURSE}/copy/", CURATORS, {"code": "NEXT"}),
    # Both are refused after the check of rights: the course has papers, and is no other course.
    Ask(f"POST {COURSE}/delete/", CURATORS, {"confirm": "CALC"}, saves=False, allowed=400),
    Ask(
        f"POST {COURSE}/copy-questions/",
        MEMBERS,
        {"questions": ["{ready_id}"], "into": "CALC"},
        saves=False,
        allowed=400,
    ),
    Ask(f"GET {COURSE}/health/", MEMBERS),
    Ask(f"GET {COURSE}/audit/", CURATORS),
    Ask(f"GET {COURSE}/members/", MEMBERS),
    Ask(f"POST {COURSE}/members/", CURATORS, {"username": "outsider"}),
    Ask(f"GET {COURSE}/members/{{owners_name}}/", MEMBERS),
    Ask(f"PATCH {COURSE}/members/{{owners_name}}/", CURATORS, {"role": "curator"}),
    Ask(f"DELETE {COURSE}/members/{{owners_name}}/", OWNER_OR_CURATORS),
    Ask(f"GET POST {COURSE}/invitations/", CURATORS),
    # Topics
    Ask(f"GET {COURSE}/topics/", MEMBERS),
    Ask(f"POST {COURSE}/topics/", CURATORS, {"name": "Series"}),
    Ask(f"GET {COURSE}/topics/{{topic_id}}/", MEMBERS),
    Ask(f"PUT PATCH {COURSE}/topics/{{topic_id}}/", CURATORS, {"name": "Series"}),
    Ask(f"DELETE {COURSE}/topics/{{topic_id}}/", CURATORS),
    Ask(f"DELETE {COURSE}/topics/{{topic_id}}/?into=limits", CURATORS),
    Ask(f"DELETE {COURSE}/topics/{{topic_id}}/?dry_run=true", CURATORS, saves=False),
    Ask(f"GET {COURSE}/units/", MEMBERS),
    Ask(f"PUT {COURSE}/units/", CURATORS, {"units": ["Basics", "Theory"]}),
    Ask(f"PATCH {COURSE}/units/{{unit}}/", CURATORS, {"name": "Proofs"}),
    # Questions
    Ask(f"GET POST {COURSE}/questions/", MEMBERS, WRITTEN),
    Ask(f"POST {COURSE}/questions/", CURATORS, WRITTEN | {"status": "ready"}),
    Ask(f"GET {COURSE}/questions/{{ready_id}}/", MEMBERS),
    Ask(f"PUT PATCH DELETE {COURSE}/questions/{{ready_id}}/", CURATORS, WRITTEN),
    Ask(f"PUT PATCH DELETE {COURSE}/questions/{{draft_id}}/", OWNER_OR_CURATORS, WRITTEN),
    Ask(f"PATCH {COURSE}/questions/{{draft_id}}/", CURATORS, {"status": "ready"}),
    Ask(f"GET {COURSE}/question-statistics/{{ready_id}}/", MEMBERS),
    Ask(f"GET {COURSE}/question-versions/{{ready_id}}/", MEMBERS),
    Ask(f"POST {COURSE}/question-versions/{{ready_id}}/", CURATORS, {"restore": 1}),
    Ask(f"GET {COURSE}/question-usage/{{used_id}}/", MEMBERS),
    Ask(f"GET POST {COURSE}/proposals/", MEMBERS, {"question": "{ready_id}", "text": "Why?"}),
    Ask(f"DELETE {COURSE}/proposals/{{proposal}}/", OWNER_OR_CURATORS),
    Ask(f"POST {COURSE}/statuses/", OWNER_OR_CURATORS, {"questions": DRAFT, "status": "proposed"}),
    Ask(f"POST {COURSE}/statuses/", CURATORS, {"questions": DRAFT, "status": "ready"}),
    Ask(f"POST {COURSE}/images/", MEMBERS, {"file": PICTURE, "alt": "A square"}),
    Ask(f"GET {COURSE}/images/{{image}}", MEMBERS),
    Ask(f"GET {COURSE}/images/{{logo}}", READERS),
    Ask(f"GET {COURSE}/export/?format=gift&id={{ready_id}}", MEMBERS),
    # Passages
    Ask(f"GET POST {COURSE}/passages/", MEMBERS, {"text": "A table."}),
    Ask(f"GET {COURSE}/passages/{{passage_id}}/", MEMBERS),
    Ask(f"PUT PATCH {COURSE}/passages/{{passage_id}}/", CURATORS, {"text": "A table."}),
    Ask(f"PUT PATCH DELETE {COURSE}/passages/{{own_passage_id}}/", OWNER_OR_CURATORS, {"text": "A table."}),
    Ask(f"GET {COURSE}/passage-versions/{{passage_id}}/", MEMBERS),
    Ask(f"POST {COURSE}/passage-versions/{{passage_id}}/", CURATORS, {"restore": 1}),
    # Curating
    Ask(f"POST {COURSE}/reviews/", CURATORS, {"decision": "approve", "proposals": ["{proposal}"]}),
    Ask(f"POST {COURSE}/labels/", CURATORS, {"questions": ["{ready_id}"], "bloom": 5}),
    Ask(f"GET {COURSE}/suggestions/", CURATORS),
    Ask(f"GET POST {COURSE}/suggestions/run/", CURATORS),
    Ask(f"POST {COURSE}/suggestions/accept/", CURATORS, {"suggestions": [SUGGESTION]}),
    Ask(f"POST {COURSE}/suggestions/accept-all/", CURATORS, {"confidence": 0, "job": "{run}"}),
    Ask(f"GET {COURSE}/duplicates/", CURATORS),
    Ask(f"GET POST {COURSE}/duplicates/run/", CURATORS),
    Ask(f"PATCH {COURSE}/duplicates/{{pair}}/", CURATORS, {"different": True}),
    Ask(f"POST {COURSE}/duplicates/{{pair}}/keep/", CURATORS, {"kept": KEPT, "other": OTHER}),
    # Imports and jobs
    Ask(f"GET POST {COURSE}/imports/", MEMBERS, {"text": "1. Why?"}),
    Ask(f"GET DELETE {UPLOAD}/", OWNER),
    Ask(f"GET {UPLOAD}/rows/", OWNER),
    Ask(f"GET {UPLOAD}/images/{{uploaded_image}}", OWNER),
    Ask(f"POST {UPLOAD}/choose/", OWNER, {"rows": [{"number": 1, "outcome": "left_out"}]}),
    Ask(f"POST {UPLOAD}/repair/", OWNER, {"edition": 0, "repair": "set_key", "row": 1, "answer": "Armour"}),
    Ask(f"POST {UPLOAD}/read/", OWNER),
    Ask(f"POST {UPLOAD}/confirm/", OWNER),
    Ask(f"GET {V1}/jobs/", USERS),
    Ask(f"GET {V1}/jobs/{{job}}/", OWNER),
    Ask(f"POST {V1}/jobs/{{job}}/cancel/", OWNER),
    # Asking for a paper
    Ask(f"POST {COURSE}/survey/", MEMBERS, {"blueprint": BLUEPRINT}, saves=False),
    Ask(f"GET POST {COURSE}/papers/", MEMBERS, {"title": "Quiz", "blueprint": BLUEPRINT}),
    Ask(f"POST {COURSE}/papers/hand-picked/", MEMBERS, {"title": "Quiz", "questions": ["{ready_id}"]}),
    Ask(f"GET {COURSE}/blueprints/", MEMBERS),
    Ask(f"GET DELETE {COURSE}/blueprints/{{blueprint}}/", OWNER),
    # A paper
    Ask(f"GET {V1}/papers/", USERS),
    *(Ask(f"GET {PAPER}/{part}", READERS) for part in ("", "report/", "items/", "items/{item}/")),
    Ask(f"PATCH DELETE {PAPER}/", AUTHOR, {"title": "Renamed"}),
    Ask(f"POST {PAPER}/copy/", READERS),
    *(Ask(f"POST {PAPER}/{step}/", AUTHOR) for step in ("another", "finalise", "redo", "undo")),
    Ask(f"POST {V1}/papers/{{waiting}}/cancel/", AUTHOR),
    Ask(f"POST {V1}/papers/{{clashing}}/fix/", AUTHOR, {"conflict": 1}),
    Ask(f"POST {V1}/papers/{{undecided}}/pick/", AUTHOR, {"alternative": 1}),
    Ask(f"POST {PAPER}/order/", AUTHOR, {"by": "type"}),
    Ask(f"PUT {PAPER}/points/", AUTHOR, {"total_points": 100}),
    Ask(f"PUT {PAPER}/sections/", AUTHOR, {"sections": [{"title": "Part A"}]}),
    Ask(f"POST {PAPER}/save-blueprint/", AUTHOR, {"name": "Saved"}),
    Ask(f"GET POST {PAPER}/shares/", AUTHOR, {"username": "{username}"}),
    Ask(f"DELETE {PAPER}/shares/{{readers_name}}/", AUTHOR),
    Ask(f"GET {PAPER}/audit/", AUTHOR),
    Ask(f"POST {PAPER}/items/", AUTHOR, {"question": "{spare_id}"}),
    Ask(f"PATCH DELETE {ITEM}/", AUTHOR, {"points": 9}),
    Ask(f"GET {ITEM}/replacements/", AUTHOR),
    Ask(f"POST {ITEM}/swap/", AUTHOR, {"question": "{spare_id}"}),
    Ask(f"POST {ITEM}/update-version/", AUTHOR),
    # Results
    *(Ask(f"GET {RESULTS}/{part}", READERS) for part in ("", "template.csv", "template.xlsx")),
    Ask(f"POST DELETE {RESULTS}/", AUTHOR, {"file": MARKS}),
    Ask(f"POST {RESULTS}/follow-up/", READERS),
    # The class list, a file of marks, and feedback
    Ask(f"POST {GRADED}/marks/", AUTHOR, {"file": MARKS}),
    Ask(f"GET POST DELETE {GRADED}/roster/", AUTHOR, {"file": MARKS}),
    Ask(f"POST {GRADED}/roster/matches/", AUTHOR, {"sheet": "{graded_sheet}", "row": 3}),
    *(Ask(f"GET {GRADED}/{part}", AUTHOR) for part in ("roster/gradebook/?heading=Exam", "feedback.pdf")),
    # Grades
    *(Ask(f"GET {GRADED}/{part}", AUTHOR) for part in ("sheets/", "grades.csv", "corrections/")),
    Ask(f"GET PATCH {GRADED}/grading/", AUTHOR, {"penalty": 0.25}),
    Ask(f"DELETE {GRADED}/student-data/", AUTHOR),
    Ask(f"PUT DELETE {GRADED}/corrections/{{regraded_id}}/", AUTHOR, {"drop": True}),
    Ask(f"GET POST {GRADED}/markers/", AUTHOR, {"username": "reader"}),
    Ask(f"DELETE {GRADED}/markers/colleague/", AUTHOR),
    # Scans and review
    Ask(f"GET POST {SCANNED}/scans/", AUTHOR, {"file": PICTURE}),
    Ask(f"POST {SCANNED}/scans/resume/", AUTHOR),
    Ask(f"DELETE {SCANNED}/scans/{{scan}}/", AUTHOR),
    *(Ask(f"GET {SCANNED}/{part}/", AUTHOR) for part in ("scan-pages", "doubts")),
    Ask(f"GET {SCANNED}/scan-pages/{{joined_page}}/image.jpg", AUTHOR),
    Ask(f"POST {SCANNED}/scan-pages/{{joined_page}}/separate/", AUTHOR),
    Ask(f"POST {SCANNED}/scan-pages/{{repeated_page}}/use/", AUTHOR),
    Ask(f"POST {SCANNED}/sheets/", AUTHOR, {"student": "7", "letters": "AAAA"}),
    Ask(f"GET PATCH DELETE {SCANNED}/sheets/{{sheet}}/", AUTHOR, {"student": "7"}),
    # Printing
    Ask(f"GET {PAPER}/print-settings/", READERS),
    Ask(f"PATCH {PAPER}/print-settings/", AUTHOR, {"versions": 2}),
    Ask(f"POST {PAPER}/logo/", AUTHOR, {"file": PICTURE}),
    Ask(f"GET {PAPER}/print-check/", READERS),
    Ask(f"GET {PAPER}/answer-sheet.json", READERS),
    Ask(f"GET {PAPER}/class-set.pdf?copies=1", READERS),
    *(Ask(f"GET {PAPER}/{kind}", READERS) for kind in MEDIA_TYPES),
]
