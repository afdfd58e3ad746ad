from io import BytesIO

import pytest
from PIL import Image

from testbank.errors import Invalid
from testbank.formats.files.images import prepare_image


def picture(kind, size=(40, 30), mode="RGB"):
    file = BytesIO()
    Image.new(mode, size).save(file, kind)
    return file.getvalue()


@pytest.mark.parametrize(
    ("kind", "ending"), [("PNG", "png"), ("JPEG", "jpg"), ("GIF", "gif"), ("BMP", "png"), ("WEBP", "png")]
)
def test_usual_kinds_are_kept_and_others_converted_once(kind, ending):
    name, data = prepare_image(picture(kind))
    assert name.endswith(f".{ending}")
    assert (data == picture(kind)) == (kind in ("PNG", "JPEG", "GIF"))
    assert prepare_image(data) == (name, data)


def test_bad_images_are_refused_with_the_cause():
    for data, cause in [
        (picture("PNG")[:-25], "damaged"),
        (b"words", "not an image"),
        (picture("PNG") + bytes(10 * 2**20), "10 MB"),
        (picture("PNG", (8000, 5001), "1"), "40 megapixels"),
    ]:
        with pytest.raises(Invalid, match=cause):
            prepare_image(data)


def test_a_drawing_loses_scripts_and_outside_references():
    name, data = prepare_image(
        b"""<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink" onload="bad()">
        <script>bad()</script><style>@import "bad.css";</style><foreignObject>bad</foreignObject>
        <a x:href="javascript:bad()"><rect id="r" fill="url(#g)" style="fill:url(bad.svg)"/></a>
        <image x:href="bad.png"/><use x:href="#r"/><set attributeName="href" to="bad"/></svg>"""
    )
    assert b"bad" not in data
    assert b'<rect id="r" fill="url(#g)" />' in data
    assert b'<use href="#r" />' in data
    assert prepare_image(data) == (name, data)
