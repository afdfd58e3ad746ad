"""Reading what a page shows."""

import re


def list_question_ids(page):
    """Return the questions' ids in the order that the Paper page lists them."""
    return re.findall(r'/questions/\d+/">([^<]+)</a></p>', page.text)
