import re


def listed_ids(page):
    """The questions as the Paper page lists them."""
    return re.findall(r'/questions/\d+/">([^<]+)</a></p>', page.text)
