"""Finds where the printed rings really are on a straightened page, which may be curled or stretched."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from testbank.scanning.ink import Floats, Ink, cut_patches, sample_around
from testbank.scanning.readings import PIXELS_PER_MM, Unreadable

_BLOCK = 20 * PIXELS_PER_MM  # the side of the area whose circles move together
_BLOCK_CIRCLES = 10
_SEARCH = round(2.4 * PIXELS_PER_MM)  # under half the distance between two circles
_STARTS = 4.0 * PIXELS_PER_MM * np.array([(x, y) for x in (0, -1, 1) for y in (0, -1, 1)])
_LEAST_MATCH = 0.3  # of a block with a ring, as a correlation
_LEAST_RING = 0.35  # of a ring's ink, as a share of the page's usual
_MOST_MISSING = 0.03  # the share of circles
_DIRECTIONS = 16
_OUT_OF_PLACE = (
    "The circles are not where they should be: the sheet is curled, folded, partly hidden or blurred. "
    "Flatten it and scan it again."
)


@dataclass(frozen=True)
class Rings:
    """Where each circle was found."""

    centres: Floats  # in pixels
    is_missing: NDArray[np.bool_]  # no ring shows there, as under correction fluid


def find_rings(ink: Ink, printed: Floats, radii: Floats, rows: NDArray[np.int_]) -> Rings:
    """Return where the circles are, given where they should be and the index of each one's row.

    Rings repeat, so the search can settle one row or column off. Those at the edge then land on bare paper,
    and it starts again from elsewhere. If no start works, this raises `Unreadable`.
    """
    for start in _STARTS:
        centres = _snap_blocks(ink, printed + start, radii, _BLOCK)
        if centres is not None and np.ptp(centres - printed, axis=0).max() > PIXELS_PER_MM:
            centres = _snap_blocks(ink, centres, radii, 0.6 * _BLOCK)  # a curl also stretches each block
        if centres is None:
            continue
        strengths = _measure_rings(ink, centres, radii)
        is_missing = strengths <= _LEAST_RING * np.median(strengths)
        is_row_lost = np.bincount(rows, is_missing) > np.maximum(1, np.bincount(rows) / 2)
        if is_missing.sum() <= max(2, _MOST_MISSING * len(rows)) and not is_row_lost.any():
            return Rings(centres, is_missing)
    raise Unreadable(_OUT_OF_PLACE)


def _snap_blocks(ink: Ink, printed: Floats, radii: Floats, side: float) -> Floats | None:
    """Return each circle's centre, moved with its block, or None if many blocks match no rings.

    A block has about this side. Each is sought with the shift of the nearest one that has been found.
    """
    _, cells = np.unique(printed // side, axis=0, return_inverse=True)
    seeds = np.column_stack([np.bincount(cells, axis) / np.bincount(cells) for axis in printed.T])
    members = np.argsort(_measure_gaps(seeds, printed), axis=1)[:, : round(_BLOCK_CIRCLES * side / _BLOCK)]
    shares = np.exp(-((printed[members] - seeds[:, None]) ** 2).sum(2) / (0.7 * side) ** 2)
    shares /= shares.sum(1, keepdims=True)  # a far circle says little of this block's shift
    places = (printed[members] * shares[..., None]).sum(1)
    gaps = _measure_gaps(places, places)
    height, width = ink.shape
    corners = np.array([(0, 0), (width, 0), (0, height), (width, height)])
    # The fit is best by the codes, so start there. Any found block then counts as nearer.
    to_found = width + height + _measure_gaps(places, corners).min(1)
    guesses, shifts = np.zeros_like(places), np.zeros_like(places)
    is_waiting, is_found = np.ones(len(places), bool), np.zeros(len(places), bool)
    matchers = {radius: _RingMatcher(radius) for radius in set(radii[members[:, 0]])}
    while is_waiting.any():
        block = np.where(is_waiting, to_found, np.inf).argmin()
        is_waiting[block] = False
        shifts[block], match = matchers[radii[members[block, 0]]].match(
            ink, printed[members[block]], shares[block], guesses[block]
        )
        if match >= _LEAST_MATCH:
            is_found[block] = True
            is_nearer = gaps[block] < to_found
            guesses[is_nearer], to_found[is_nearer] = shifts[block], gaps[block, is_nearer]
    if is_found.mean() < 0.8:
        return None
    return printed + _interpolate(places[is_found], shifts[is_found], printed, side)


class _RingMatcher:
    """Slides a ring of one radius over the mean picture of some circles."""

    def __init__(self, radius: float) -> None:
        self.reach = round(radius) + 4
        steps = np.arange(-self.reach, self.reach + 1)
        distances = np.hypot(steps[:, None], steps)
        self.is_near = abs(distances - radius) <= 3.5
        ring = np.exp(-(((distances - radius) / 1.4) ** 2))
        self.ring = (ring - ring[self.is_near].mean()) * self.is_near
        self.size = (16 * ((self.reach + _SEARCH) // 8 + 1),) * 2
        self.spectrum = np.fft.rfft2(self.ring, self.size).conj()

    def match(self, ink: Ink, centres: Floats, shares: Floats, guess: Floats) -> tuple[Floats, float]:
        """Return the best shift near `guess`, and the correlation there."""
        patches = cut_patches(ink, centres + guess, self.reach + _SEARCH)
        weights = shares / (patches.mean((1, 2)) + 1) ** 2  # marks would outweigh the thin rings
        mean = np.einsum("i,ijk->jk", weights, patches)
        scores = np.fft.irfft2(np.fft.rfft2(mean, self.size) * self.spectrum, self.size)
        scores = scores[: 2 * _SEARCH + 1, : 2 * _SEARCH + 1]
        top, left = np.unravel_index(scores.argmax(), scores.shape)
        seen = mean[top : top + len(self.ring), left : left + len(self.ring)][self.is_near]
        spread = np.linalg.norm(seen - seen.mean()) * np.linalg.norm(self.ring)
        middle = shares @ (np.floor(centres + guess) + 0.5 - centres)
        peak = np.array([_locate_peak(scores[top], left), _locate_peak(scores[:, left], top)])
        return middle + peak - _SEARCH, scores[top, left] / (spread + 1e-9)


def _locate_peak(scores: Floats, best: np.intp) -> float:
    """Return the place of the highest score, to a fraction of a step."""
    if not 0 < best < len(scores) - 1:
        return float(best)
    before, peak, after = scores[best - 1 : best + 2]
    return best + (after - before) / (2 * (2 * peak - before - after) + 1e-9)


def _measure_gaps(points: Floats, others: Floats) -> Floats:
    return np.hypot(points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1])


def _interpolate(places: Floats, shifts: Floats, points: Floats, side: float) -> Floats:
    """Return the shift at each point, from a plane through the shifts at the places near it."""
    gaps = _measure_gaps(points, places) / (0.7 * side)
    weights = np.exp(gaps.min(1, keepdims=True) ** 2 - gaps**2)
    offsets = (places - points[:, None]) / side
    terms = np.concatenate([np.ones((*gaps.shape, 1)), offsets], axis=2)
    weighted = (terms * weights[..., None]).transpose(0, 2, 1)
    level = np.diag([0, 0.02, 0.02])  # keeps the plane level where the places are in one line
    return np.linalg.solve(weighted @ terms + level, weighted @ shifts)[:, 0]


def _measure_rings(ink: Ink, centres: Floats, radii: Floats) -> Floats:
    """Return the ink that each ring has in three quarters of all directions. A mark can only add to it."""
    samples = np.max([sample_around(ink, centres, radii + step, _DIRECTIONS) for step in (-1, 0, 1)], axis=0)
    return np.sort(samples, axis=1)[:, _DIRECTIONS // 4]


def flatten(page: Image.Image, printed: Floats, found: Floats) -> Image.Image:
    """Return the page bent so that its circles are where the layout has them, to draw the reading over."""
    if abs(found - printed).max() < 0.7 * PIXELS_PER_MM:
        return page
    across, down = (np.linspace(0, side, 16).astype(int) for side in page.size)
    grid = np.stack(np.meshgrid(across, down), axis=2)
    weights = 1 / (_measure_gaps(grid.reshape(-1, 2), printed) + _BLOCK / 4) ** 6
    sources = grid + (weights @ (found - printed) / weights.sum(1, keepdims=True)).reshape(grid.shape)
    mesh = [
        (
            (*grid[y, x].tolist(), *grid[y + 1, x + 1].tolist()),
            sources[[y, y + 1, y + 1, y], [x, x, x + 1, x + 1]].ravel().tolist(),
        )
        for y in range(len(down) - 1)
        for x in range(len(across) - 1)
    ]
    return page.transform(page.size, Image.Transform.MESH, mesh, Image.Resampling.BILINEAR, fillcolor=255)
