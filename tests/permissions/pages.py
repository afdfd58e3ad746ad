"""Who may use each page. A view that does several things has a line for each."""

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
from tests.support.builders import PASSWORD

COURSE = "/courses/{code}"
QUESTIONS = COURSE + "/questions"
PAPER = "/papers/{paper}"
RESULTS = "/papers/{marked}/results"
GRADES = "/papers/{marked}/grades"
SCANNED = "/papers/{scanned}"
ITEM = PAPER + "/items/{item}"

NEW = "quite another phrase"
WRITTEN = {"type": "essay", "text": "Why?", "topics": "limits", "bloom": 1, "steps": 1}
PLAN = {"preset": "quiz", "length": 4}
TWINS = ["{twin}:1:ready", "{other_twin}:1:ready"]

PAGES = [
    # Signing on, and one's own account
    Ask("GET POST /healthz", ANYONE, saves=False),
    Ask("GET /fonts/math.ttf", ANYONE),
    Ask("GET /help/", ANYONE),
    Ask("GET /help/tutorial/", ANYONE),
    Ask("GET /help/images/sample-page.png", ANYONE),
    Ask("GET POST /login/", ANYONE, {"username": "colleague", "password": PASSWORD}),
    Ask("POST /logout/", USERS),
    Ask("POST /login/oidc/", ANYONE),
    Ask("GET /login/oidc/callback/", ANYONE, allowed=400),  # no login was begun
    Ask("POST /login/oidc/link/", USERS),
    Ask("POST /login/oidc/unlink/", USERS),
    Ask("GET POST /password/", USERS, {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW}),
    Ask("GET POST /join/{join_key}/", ANYONE, {"username": "new", "password": NEW, "again": NEW}),
    Ask("GET POST /reset/{reset_key}/", ANYONE, {"password": NEW, "again": NEW}),
    Ask("GET POST /tokens/", USERS, {"name": "Script"}),
    Ask("POST /tokens/{token}/revoke/", OWNER),
    # The site
    Ask("GET POST /", USERS, {"code": "NEW", "name": "New"}),
    Ask("GET POST /accounts/", ADMINS, {"note": "Someone"}),
    Ask("GET POST /accounts/{account}/", ADMINS, {"do": "make-admin"}),
    Ask("POST /accounts/{account}/", ADMINS, {"do": "reset"}),
    Ask("POST /invitations/{site_invitation}/revoke/", ADMINS_UNSEEN),
    Ask("GET /audit/", ADMINS),
    Ask("GET /jobs/", ADMINS),
    Ask("POST /jobs/{job}/stop/", ADMINS),
    # A course and its people
    Ask(f"GET POST {COURSE}/", MEMBERS, saves=False),
    Ask(f"GET POST {COURSE}/rename/", CURATORS, {"name": "Renamed"}),
    Ask(f"GET POST {COURSE}/copy/", CURATORS, {"code": "NEXT", "name": "Next term"}),
    Ask(f"POST {COURSE}/archive/", CURATORS),
    Ask(f"GET POST {COURSE}/delete/", CURATORS, {"confirm": "CALC"}, saves=False),  # it has papers
    Ask(f"GET POST {QUESTIONS}/copy/", MEMBERS, {"into": "OTHER"}, saves=False),  # nothing is ticked
    Ask(f"GET {COURSE}/?search=exam&stage=draft", MEMBERS),
    Ask(f"GET {COURSE}/audit/", CURATORS),
    Ask(f"GET {COURSE}/people/", MEMBERS),
    Ask(f"POST {COURSE}/people/", CURATORS, {"do": "add", "username": "outsider", "role": "curator"}),
    Ask(f"POST {COURSE}/people/", CURATORS, {"do": "invite", "role": "curator"}),
    Ask(f"POST {COURSE}/people/{{owners_membership}}/role/", CURATORS, {"role": "curator"}),
    Ask(f"POST {COURSE}/people/{{owners_membership}}/remove/", OWNER_OR_CURATORS),
    Ask("POST /invitations/{invitation}/revoke/", CURATORS_UNSEEN),
    # Topics
    Ask(f"GET {COURSE}/topics/", MEMBERS),
    Ask(f"POST {COURSE}/topics/", CURATORS, {"name": "Series"}),
    Ask(f"GET {COURSE}/topics/{{topic}}/", MEMBERS),
    Ask(f"POST {COURSE}/topics/{{topic}}/", CURATORS, {"name": "Series"}),
    Ask(f"POST {COURSE}/topics/{{topic}}/", CURATORS, {"prerequisite": "derivatives"}),
    Ask(f"POST {COURSE}/topics/{{topic}}/", CURATORS, {"remove": "limits"}),
    Ask(f"GET POST {COURSE}/topics/{{topic}}/merge/", CURATORS, {"into": "limits"}),
    Ask(f"GET POST {COURSE}/topics/{{topic}}/delete/", CURATORS),
    Ask(f"GET POST {COURSE}/units/", CURATORS, {"unit_up": "Basics"}),
    Ask(f"POST {COURSE}/units/", CURATORS, {"move": "", "topics": "limits", "name": "Start"}),
    Ask(f"POST {COURSE}/units/", CURATORS, {"edit": "dissolve", "unit": "Theory"}),
    Ask(f"POST {COURSE}/topics/", CURATORS, {"name": "Week 1\nSeries"}, saves=False),
    # Questions
    Ask(f"GET {QUESTIONS}/", MEMBERS),
    Ask(f"POST {QUESTIONS}/", CURATORS, {"selected": "{ready}", "label-bloom": 5}),
    Ask(
        f"POST {QUESTIONS}/", CURATORS, {"selected": "{ready}", "seen": "{ready}:2:ready", "status": "draft"}
    ),
    Ask(f"GET POST {QUESTIONS}/ticks/", MEMBERS, {"tick": "{ready}"}),
    Ask(f"GET POST {QUESTIONS}/new/", MEMBERS, WRITTEN),
    Ask(f"GET {QUESTIONS}/new/?copy={{ready}}", MEMBERS),
    Ask(f"POST {QUESTIONS}/preview/", MEMBERS, WRITTEN, saves=False),
    Ask(f"GET POST {QUESTIONS}/{{used}}/", MEMBERS, saves=False),
    Ask(f"GET {QUESTIONS}/{{other_twin}}/", MEMBERS),
    Ask(f"GET POST {QUESTIONS}/{{ready}}/edit/", MEMBERS, WRITTEN | {"based_on": 2}),  # or proposes
    Ask(f"POST {QUESTIONS}/{{ready}}/preview/", MEMBERS, WRITTEN, saves=False),
    Ask(f"POST {QUESTIONS}/{{ready}}/restore/1/", CURATORS, {"based_on": 2}),
    Ask(f"POST {QUESTIONS}/{{draft}}/restore/1/", OWNER_OR_CURATORS, {"based_on": 2}),
    Ask(f"POST {QUESTIONS}/{{ready}}/delete/", CURATORS),
    Ask(f"POST {QUESTIONS}/{{draft}}/delete/", OWNER_OR_CURATORS),
    Ask(f"POST {QUESTIONS}/{{draft}}/status/", CURATORS, {"seen": "{draft}:2:draft", "status": "ready"}),
    Ask(
        f"POST {QUESTIONS}/{{draft}}/status/",
        OWNER_OR_CURATORS,
        {"seen": "{draft}:2:draft", "status": "proposed"},
    ),
    Ask(f"POST {QUESTIONS}/{{twin}}/withdraw/{{proposal}}/", OWNER_OR_CURATORS),
    Ask(f"POST {COURSE}/images/", MEMBERS, {"image": PICTURE, "alt": "A square"}),
    Ask(f"GET {COURSE}/images/{{image}}", MEMBERS),
    Ask(f"GET {COURSE}/images/{{logo}}", READERS),
    Ask(f"GET {COURSE}/images/{{uploaded_image}}", OWNER),
    Ask(f"GET {COURSE}/export/", MEMBERS),
    Ask(f"GET {COURSE}/export/download/?format=gift&selected={{ready}}", MEMBERS),
    Ask(f"POST {QUESTIONS}/{{ready}}/shuffle/", CURATORS, {"shuffle": "never", "based_on": 2}),
    # Passages
    Ask(f"GET POST {COURSE}/passages/", MEMBERS, saves=False),
    Ask(f"GET POST {COURSE}/passages/new/", MEMBERS, {"text": "A table."}),
    Ask(f"POST {COURSE}/passages/preview/", MEMBERS, {"text": "A table."}, saves=False),
    Ask(f"GET POST {COURSE}/passages/{{passage}}/", MEMBERS, saves=False),
    Ask(f"GET POST {COURSE}/passages/{{passage}}/edit/", CURATORS, {"text": "A table."}),
    Ask(f"POST {COURSE}/passages/{{passage}}/restore/1/", CURATORS, {"based_on": 2}),
    Ask(f"POST {COURSE}/passages/{{passage}}/detach/", CURATORS, {"question": "{reading}"}),
    Ask(f"POST {COURSE}/passages/{{own_passage}}/delete/", OWNER_OR_CURATORS),
    Ask(f"POST {QUESTIONS}/", CURATORS, {"selected": "{ready}", "passage": "{passage_id}", "attach": ""}),
    # Curating
    Ask(f"GET POST {COURSE}/review/", CURATORS, {"selected": "change:{proposal}", "approve": ""}),
    Ask(f"POST {COURSE}/review/", CURATORS, {"selected": "change:{proposal}", "note": "No"}),
    Ask(f"GET POST {COURSE}/labelling/", CURATORS, saves=False),
    Ask(f"POST {COURSE}/labelling/next/", CURATORS, saves=False),
    Ask(
        f"POST {COURSE}/labelling/{{bare}}/",
        CURATORS,
        {"version": 1, "topics": "limits", "bloom": 1, "steps": 1},
    ),
    Ask(f"GET POST {COURSE}/labelling/suggestions/", CURATORS, {"selected": "{bare}:1:1:1:limits"}),
    Ask(f"GET POST {COURSE}/labelling/estimates/", CURATORS),
    Ask(f"GET POST {COURSE}/duplicates/", CURATORS, {"do": "retire", "seen": TWINS}),
    Ask(f"POST {COURSE}/duplicates/", CURATORS, {"do": "different", "seen": TWINS}),
    # Imports and jobs
    Ask(f"GET POST {COURSE}/import/", MEMBERS, {"text": "1. Why?"}),
    Ask("GET POST /imports/{upload}/", OWNER, saves=False),
    Ask("POST /imports/{upload}/choose/", OWNER, {"row-0": "left_out"}),
    Ask("POST /imports/{upload}/repair/", OWNER, {"edition": 0, "repair": "leave_out 0"}),
    Ask("GET POST /imports/{upload}/rows/0/", OWNER, {"edition": 0, "type": "essay", "text": "Why not?"}),
    *(Ask(f"POST /imports/{{upload}}/{step}/", OWNER) for step in ("read", "confirm", "discard")),
    # For a job that is unseen or gone, an empty answer has the page reload, and that is the 404.
    Ask("GET POST /jobs/{job}/", OWNER, saves=False, unseen=200),
    Ask("POST /jobs/{job}/cancel/", OWNER),
    # Asking for a paper
    Ask(f"GET POST {COURSE}/papers/new/", MEMBERS, PLAN),
    Ask(f"GET {COURSE}/papers/new/?from={{paper}}", READERS),
    Ask(f"GET {COURSE}/papers/new/?blueprint={{blueprint}}", OWNER),
    Ask(f"POST {COURSE}/papers/new/survey/", MEMBERS, PLAN, saves=False),
    Ask(f"GET POST {COURSE}/papers/new/questions/?q=asks", MEMBERS, saves=False),
    Ask(f"GET POST {COURSE}/papers/ticked/", MEMBERS, {"selected": "{ready}", "do": "make"}),
    Ask("POST /blueprints/{blueprint}/delete/", OWNER),
    # A paper
    *(Ask(f"GET /papers/{{{name}}}/", READERS) for name in ("paper", "waiting", "clashing", "undecided")),
    Ask(f"POST {PAPER}/", AUTHOR, {"title": "Renamed"}),
    Ask(f"POST {PAPER}/copy/", READERS),
    *(Ask(f"POST {PAPER}/{step}/", AUTHOR) for step in ("delete", "another", "finalise", "redo", "undo")),
    Ask("POST /papers/{clashing}/fix/1/", AUTHOR),
    Ask("POST /papers/{undecided}/pick/1/", AUTHOR),
    Ask(f"POST {PAPER}/add/", AUTHOR, {"question": "{spare}"}),
    Ask(f"POST {PAPER}/order/", AUTHOR, {"by": "type"}),
    Ask(f"POST {PAPER}/points/", AUTHOR, {"total_points": 100}),
    Ask(f"POST {PAPER}/sections/", AUTHOR, {"title_1": "Part A"}),
    Ask(f"POST {PAPER}/blueprint/", AUTHOR, {"name": "Saved"}),
    Ask(f"GET POST {PAPER}/sharing/", AUTHOR, {"username": "{username}"}),
    Ask(f"POST {PAPER}/unshare/", AUTHOR, {"username": "{readers_name}"}),
    # Under one's own paper, a stray item gives that paper and "no longer on this paper".
    Ask(f"POST {ITEM}/pin/", AUTHOR, {"pinned": ""}, astray=200),
    Ask(f"POST {ITEM}/remove/", AUTHOR, astray=200),
    Ask(f"POST {ITEM}/move/", AUTHOR, {"position": 1}, astray=200),
    Ask(f"POST {ITEM}/points/", AUTHOR, {"points": 9}, astray=200),
    Ask(f"POST {ITEM}/swap/", AUTHOR, {"question": "{spare}"}, astray=200),
    Ask(f"POST {ITEM}/update/", AUTHOR, astray=200),
    # Results
    *(Ask(f"GET {RESULTS}/{part}", READERS) for part in ("", "template.csv", "template.xlsx")),
    Ask(f"POST {RESULTS}/", AUTHOR, {"file": MARKS}),
    Ask(f"POST {RESULTS}/remove/", AUTHOR),
    Ask(f"POST {RESULTS}/follow-up/", READERS),
    # The class list, a file of marks, and feedback
    *(Ask(f"GET POST /papers/{{marked}}/{part}/", AUTHOR, {"file": MARKS}) for part in ("marks", "roster")),
    Ask("POST /papers/{marked}/roster/columns/", AUTHOR, {"header_row": 1, "id": 1}),
    Ask(
        "POST /papers/{marked}/roster/match/",
        AUTHOR,
        {"roster": "{roster}", "sheet": "{graded_sheet}", "row": 3},
    ),
    Ask("POST /papers/{marked}/roster/remove/", AUTHOR),
    Ask("POST /papers/{marked}/roster/gradebook/", AUTHOR, {"column": "new", "heading": "Exam"}),
    *(Ask(f"GET /papers/{{marked}}/{part}", AUTHOR) for part in ("feedback/", "feedback/class.pdf")),
    # Grades
    *(Ask(f"GET {GRADES}/{part}", AUTHOR) for part in ("", "grades.csv", "grades.xlsx")),
    Ask(f"POST {GRADES}/scoring/", AUTHOR, {"penalty": 25}),
    Ask(f"POST {GRADES}/keeping/", AUTHOR, {"keep_days": 30}),
    Ask(f"POST {GRADES}/markers/", AUTHOR, {"username": "reader"}),
    Ask(f"POST {GRADES}/markers/", AUTHOR, {"remove": "colleague"}),
    Ask(f"POST {GRADES}/erase/", AUTHOR),
    Ask(f"POST {GRADES}/use-sheets/", AUTHOR),
    *(Ask(f"POST {GRADES}/regrade/{{regraded_item}}/", AUTHOR, {"action": how}) for how in ("drop", "undo")),
    # Scans and review
    Ask(f"GET POST {SCANNED}/scans/", AUTHOR, {"file": PICTURE}),
    Ask(f"GET {SCANNED}/scans/progress/", AUTHOR),
    *(Ask(f"POST {SCANNED}/scans/{step}/", AUTHOR) for step in ("stop", "resume", "{scan}/remove")),
    Ask(f"GET {SCANNED}/scan-pages/{{joined_page}}/image.jpg", AUTHOR),
    Ask(f"POST {SCANNED}/scan-pages/{{joined_page}}/separate/", AUTHOR),
    Ask(f"POST {SCANNED}/scan-pages/{{repeated_page}}/use/", AUTHOR),
    Ask(f"GET POST {SCANNED}/review/?at={{sheet}}-id", AUTHOR, {"text": "7", "seen": "=cassowary3"}),
    Ask(f"GET POST {SCANNED}/sheets/new/", AUTHOR, {"student": "7", "version": "1A", "letters": "AAAA"}),
    Ask(f"GET POST {SCANNED}/sheets/{{sheet}}/", AUTHOR),
    Ask(f"POST {SCANNED}/sheets/{{sheet}}/delete/", AUTHOR),
    Ask(f"GET POST {SCANNED}/written-points/", AUTHOR),
    # Printing
    Ask(f"GET {PAPER}/print/", READERS),
    Ask(f"POST {PAPER}/print/", AUTHOR, {"versions": 2, "page_size": "a4", "answer_room": "none"}),
    Ask(f"GET {PAPER}/print/pages/", READERS),
    Ask(f"GET {PAPER}/print/problems/", READERS),
    Ask(f"POST {PAPER}/print/id-length/", AUTHOR, {"id_length": 8}),
    Ask(f"GET {PAPER}/class-set.pdf?copies=1", READERS),
    *(Ask(f"GET {PAPER}/{kind}", READERS) for kind in MEDIA_TYPES),
]
