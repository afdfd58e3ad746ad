"""What printers, copiers and phones do to a page."""

import io
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps

from benchmarks.scans.filling import DPI, SCALE
from testbank.scanning.codes import fit_homography


@dataclass(frozen=True)
class Capture:
    """How a page becomes a picture. Lengths are in millimetres. The defaults are a clean scan."""

    dpi: float = DPI
    quality: int = 75  # of the JPEG
    shrink: float = 1  # as by "fit to page"
    paper: tuple[float, float] | None = None  # of another size, which cuts or pads the page evenly
    turn: float = 0  # in degrees
    perspective: float = 0  # how far each corner may move, as a share of the page
    desk: int | None = None  # the grey of what lies around the page in a photo
    shadow: float = 0  # the share of light that a hard-edged shadow takes
    curl: float = 0  # how far the middle of the page moves
    blur: float = 0
    grain: float = 0  # in grey levels
    contrast: float = 1
    threshold: int | None = None  # for a copier set to black and white
    is_mirrored: bool = False
    is_torn: bool = False  # one corner is gone


def capture_page(page: Image.Image, how: Capture, chance: np.random.Generator) -> Image.Image:
    """Return the picture that a printed and filled page becomes."""
    if how.is_torn:
        page = page.copy()
        corner = (chance.integers(2, size=2) * page.size).tolist()
        ImageDraw.Draw(page).circle(corner, 28 * SCALE, 255)
    if how.curl:
        page = _curl(page, how.curl * SCALE, chance)
    if how.shrink != 1:
        smaller = page.resize((round(page.width * how.shrink), round(page.height * how.shrink)))
        page = _centre(smaller, page.size)
    if how.paper:
        page = _centre(page, (round(how.paper[0] * SCALE), round(how.paper[1] * SCALE)))
    picture = _place(page, how, chance)
    if how.dpi != DPI:
        size = (round(picture.width * how.dpi / DPI), round(picture.height * how.dpi / DPI))
        picture = picture.resize(size, Image.Resampling.BILINEAR)
    if how.desk is not None or how.shadow:
        picture = ImageChops.multiply(picture, _light(picture.size, how.shadow, chance))
    if how.blur:
        picture = picture.filter(ImageFilter.GaussianBlur(how.blur * how.dpi / 25.4))
    if how.contrast != 1:
        picture = picture.point([round(230 + (level - 230) * how.contrast) for level in range(256)])
    if how.grain:
        tile = chance.normal(128, how.grain, (251, 251)).astype(np.uint8)
        grain = np.tile(tile, (picture.height // 251 + 1, picture.width // 251 + 1))
        picture = ImageChops.add(picture, Image.fromarray(grain), offset=-128)
    if how.is_mirrored:
        picture = ImageOps.mirror(picture)
    if how.threshold:
        return picture.point([255 * (level > how.threshold) for level in range(256)])
    output = io.BytesIO()
    picture.save(output, "JPEG", quality=how.quality)
    return Image.open(output)


def _centre(page: Image.Image, size: tuple[int, int]) -> Image.Image:
    paper = Image.new("L", size, 255)
    paper.paste(page, ((size[0] - page.width) // 2, (size[1] - page.height) // 2))
    return paper


def _curl(page: Image.Image, depth: float, chance: np.random.Generator) -> Image.Image:
    """Return the page bowed along one side: its ends stay, and its middle moves in any direction."""
    across, down = (np.linspace(0, side, 21).astype(int) for side in page.size)
    grid = np.stack(np.meshgrid(across, down), axis=2)
    axis, angle = chance.integers(2), chance.uniform(0, 2 * np.pi)
    bow = np.sin(np.pi * grid[..., axis] / page.size[axis]) ** 2
    sources = grid + depth * bow[..., None] * (np.cos(angle), np.sin(angle))
    mesh = [
        (
            (across[x], down[y], across[x + 1], down[y + 1]),
            sources[[y, y + 1, y + 1, y], [x, x, x + 1, x + 1]].ravel().tolist(),
        )
        for y, x in np.ndindex(20, 20)
    ]
    return page.transform(page.size, Image.Transform.MESH, mesh, Image.Resampling.BILINEAR, fillcolor=255)


def _place(page: Image.Image, how: Capture, chance: np.random.Generator) -> Image.Image:
    """Return the page turned and seen at a slant, on the desk if there is one."""
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float) * page.size
    cosine, sine = np.cos(np.radians(how.turn)), np.sin(np.radians(how.turn))
    moved = corners + chance.uniform(-1, 1, (4, 2)) * how.perspective * page.size
    moved = moved @ np.array([(cosine, sine), (-sine, cosine)])
    before, after = chance.uniform(0, 2 if how.desk is None else 25, (2, 2)) * SCALE
    moved += before - moved.min(0)
    width, height = (moved.max(0) + after).astype(int).tolist()
    terms = fit_homography(moved, corners).ravel()[:8].tolist()
    around = 255 if how.desk is None else how.desk
    return page.transform(
        (width, height), Image.Transform.PERSPECTIVE, terms, Image.Resampling.BILINEAR, fillcolor=around
    )


def _light(size: tuple[int, int], shadow: float, chance: np.random.Generator) -> Image.Image:
    """Return uneven light, with a shadow whose edge crosses the picture."""
    light = Image.fromarray(chance.integers(185, 250, (3, 3), np.uint8)).resize((500, 500))
    down, across = np.ogrid[:500, :500]
    (x, y), angle = chance.uniform(120, 380, 2), chance.uniform(0, 2 * np.pi)
    is_shaded = (across - x) * np.cos(angle) + (down - y) * np.sin(angle) > 0
    shaded = (np.asarray(light) * (1 - shadow * is_shaded)).astype(np.uint8)
    return Image.fromarray(shaded).resize(size, Image.Resampling.BILINEAR)
