"""Tells check boxes, empty or filled, from bullets."""

from testbank.formats.pdf.page import Box, Glyph, GlyphMap, Kind

_EMPTY = set("☐□❏❑◻⃝◯○〇❍")
_TICKED = set("⊠◉⦿")
_FILLED = set("■●⬤◼")
_TICKS = set("√✓✔")


def settle_check_boxes(glyphs: GlyphMap) -> None:
    """Spell every check box ☐ or ☒. A filled shape or a tick is one only in line with empty ones."""
    signs = _EMPTY | _TICKED | _FILLED | _TICKS
    starts = {
        glyph: after for glyph in glyphs if glyph.text in signs and (after := _find_text(glyph, glyphs))
    }
    empty = [glyph for glyph in starts if glyph.text in _EMPTY]
    bullets = []
    for glyph in [glyph for glyph in starts if glyph.text not in _EMPTY]:
        if glyph.text in _TICKED or any(_are_in_line(glyph, other) for other in empty):
            glyph.text, glyph.kind, glyph.baseline = "☒", Kind.TEXT, starts[glyph].baseline
        elif glyph.text in _FILLED:
            glyph.text = "•"
            bullets.append(glyph)
    for glyph in empty:
        is_nested = glyph.text == "○" and any(bullet.right < glyph.left for bullet in bullets)
        glyph.text, glyph.kind = "◦" if is_nested else "☐", Kind.TEXT


def _find_text(glyph: Glyph, glyphs: GlyphMap) -> Glyph | None:
    """Return the first glyph of the text that a sign stands before."""
    box = glyph.box
    after = glyphs.find(Box(box.right, box.top - 2, box.right + 3 * glyph.size, box.bottom + 2))
    return after[0] if after else None


def _are_in_line(one: Glyph, other: Glyph) -> bool:
    across, down = abs(one.box.x - other.box.x), abs(one.box.y - other.box.y)
    return down < 0.4 * one.size or (across < 0.4 * one.size and down < 6 * one.size)
