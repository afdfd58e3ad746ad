"""Tells ink from paper, under any light."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

Floats = NDArray[np.float64]
Ink = NDArray[np.uint8]  # 0 for paper and 255 for black


def measure_ink(picture: Image.Image, reach: int) -> Ink:
    """Return how much darker each pixel is than the paper around it.

    The paper is the picture with everything narrower than twice `reach` pixels closed over, which keeps the
    edge of a shadow where it is.
    """
    paper = np.asarray(picture.reduce(2))
    half = max(1, reach // 2)
    paper = np.pad(paper, 2 * half, mode="edge")
    for choose in (np.maximum, np.minimum):
        paper = _sweep(_sweep(paper, 2 * half + 1, choose).T, 2 * half + 1, choose).T
    gain = (255 / np.maximum(paper, 16).astype(np.float32)).repeat(2, 1).repeat(2, 0)
    light = gain[: picture.height, : picture.width]
    light *= np.asarray(picture)
    return 255 - np.minimum(light, 255, out=light).astype(np.uint8)


def _sweep(levels: Ink, length: int, choose: np.ufunc) -> Ink:
    """Return the greatest or least of every run of `length` rows."""
    covered = 1
    while covered < length:
        step = min(covered, length - covered)
        levels, covered = choose(levels[:-step], levels[step:]), covered + step
    return levels


def cut_patches(ink: Ink, centres: Floats, half: int) -> Ink:
    """Return the squares that reach `half` pixels from the pixel under each centre, kept within the page."""
    windows = sliding_window_view(ink, (2 * half + 1, 2 * half + 1))
    left, top = (np.floor(centres).astype(int) - half).T
    return windows[top.clip(0, windows.shape[0] - 1), left.clip(0, windows.shape[1] - 1)]


def sample_around(ink: Ink, centres: Floats, radii: Floats, directions: int) -> Floats:
    """Return the ink, from 0 to 1, at evenly spaced points on a circle around each centre."""
    angles = np.arange(directions) * 2 * np.pi / directions
    across = (centres[:, :1] + radii[:, None] * np.cos(angles)).astype(int)
    down = (centres[:, 1:] + radii[:, None] * np.sin(angles)).astype(int)
    return ink[down.clip(0, ink.shape[0] - 1), across.clip(0, ink.shape[1] - 1)] / 255
