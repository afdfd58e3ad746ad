from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from tests.api.answers import CALC, read_refusal


def test_a_picture_is_stored_and_shown_to_members(api, api_as, outsider):
    def upload(data, alt="A red [dot]/spot"):
        return api.post(
            CALC + "images/", {"file": SimpleUploadedFile("a.png", data), "alt": alt}, "multipart"
        )

    Image.new("RGB", (4, 4), "red").save(png := BytesIO(), "PNG")
    made = upload(png.getvalue()).json()
    assert made["markdown"] == f"![A red (dot)/spot](images/{made['name']})"
    shown = api.get(CALC + "images/" + made["name"], HTTP_ACCEPT="image/png")
    assert (shown["Content-Type"], Image.open(BytesIO(shown.content)).size) == ("image/png", (4, 4))
    assert shown["Content-Security-Policy"].startswith("sandbox")
    read_refusal(api_as(outsider).get(CALC + "images/" + made["name"]), 404)
    read_refusal(upload(b"not a picture"))
    assert list(read_refusal(upload(png.getvalue(), ""))["fields"]) == ["alt"]
