"""Read the manual, which says what is public."""

from tests.support.needs import ROOT


def read_manual():
    """Return the text of all its pages."""
    pages = (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")))
    return "\n".join(page.read_text(encoding="utf-8") for page in pages)
