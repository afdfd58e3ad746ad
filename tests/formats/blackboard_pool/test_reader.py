import pytest

from testbank.content import Choice, Content
from testbank.zips import pack
from tests.formats.shortcuts import read


def pooled(kind, key="", offered=""):
    return (
        f"<QUESTION_{kind}><BODY><TEXT>Which?</TEXT></BODY><ANSWER id='a'><TEXT>Oak</TEXT></ANSWER>"
        f"<ANSWER id='b'><TEXT>Fern</TEXT></ANSWER>{offered}<GRADABLE>{key}</GRADABLE></QUESTION_{kind}>"
    )


@pytest.mark.parametrize("zipped", [False, True])
def test_a_blackboard_pool(zipped):
    a, b = "<CORRECTANSWER answer_id='a' choice_id='y'/>", "<CORRECTANSWER answer_id='b' choice_id='x'/>"
    offered = "<CHOICE id='x'><TEXT>spore</TEXT></CHOICE><CHOICE id='y'><TEXT>acorn</TEXT></CHOICE>"
    questions = [
        pooled("MULTIPLECHOICE", b + "<FEEDBACK_WHEN_INCORRECT>No.</FEEDBACK_WHEN_INCORRECT>"),
        pooled("MATCH", a + b, offered),
        pooled("ORDER", b + a),
        pooled("FILLINBLANK"),
        pooled("RIDDLE"),
    ]
    data = f"<POOL><TITLE value='Plants'/><QUESTIONLIST/>{''.join(questions)}</POOL>".encode()
    reading = read(pack({"res00001.dat": data, "imsmanifest.xml": b"<manifest/>"}) if zipped else data)
    assert [entry.content for entry in reading.entries] == [
        Content("Which?", "multiple_choice", (Choice("Oak"), Choice("Fern", True)), solution="If wrong: No."),
        Content("Which?", "matching", (Choice("Oak", match="acorn"), Choice("Fern", match="spore"))),
        Content("Which?", "ordering", (Choice("Fern"), Choice("Oak"))),
        Content("Which?", answer="Oak", alternatives=("Fern",)),
    ]
    assert (reading.entries[0].category, len(reading.skipped)) == (("Plants",), 1)
