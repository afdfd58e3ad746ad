import json

import pytest

from testbank.content import Content
from testbank.question_types import QuestionType, for_every_type


def test_a_table_that_lacks_a_type_is_refused():
    with pytest.raises(TypeError, match="no entry for ESSAY"):
        for_every_type({type: 1 for type in QuestionType if type is not QuestionType.ESSAY})


def test_a_type_given_by_name_has_its_traits_and_is_stored_by_name():
    content = Content("Why?", "essay")
    assert content.type is QuestionType.ESSAY
    assert json.dumps(content.to_dict()) == '{"text": "Why?", "type": "essay"}'
    assert type(content.to_dict()["type"]) is str
