import base64

from tests.formats.shortcuts import read
from tests.formats.strategies import png


def test_a_description_is_noted_in_plain_words():
    image = f'<img alt="A fern" src="data:image/png;base64,{base64.b64encode(png("green")).decode()}">'
    (note,) = read(
        '<quiz><question type="description"><name><text>Intro</text></name><questiontext format="html">'
        f"<text><![CDATA[<p>Look <b>closely</b>: {image}</p>]]></text></questiontext></question></quiz>"
    ).notes
    assert note == "The description “Intro” is not a question: Look closely: [A fern]"
