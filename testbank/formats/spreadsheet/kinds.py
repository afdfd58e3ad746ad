"""What other tools call the question types."""

from functools import lru_cache

from testbank.content import TYPES
from testbank.formats.spreadsheet.headings import folded

_NAMES = {
    "multiple_choice": """mc mcq mcsa multiple sc scq multichoice multiplechoices single singlechoice
        singleanswer singleselect singlecorrect choice radio radiobutton dropdown objective einfachauswahl
        qcu qcm choixunique choixmultiple opcionmultiple seleccionunica multiplaescolha sceltamultipla
        meerkeuze pilihanganda одиночныйвыбор 单选 单选题 单项选择题 选择题 單選題 객관식""",
    "multiple_answer": """ma mr ms msq mrq mcma multi multipleanswers multipleresponse multiresponse
        multiselect multipleselect multipleselection multiplecorrect multichoiceset checkbox checkboxes
        selectall selectallthatapply sata allornothing mehrfachauswahl qrm respuestamultiple
        множественныйвыбор 多选 多选题 多项选择题 不定项选择题 多選題""",
    "true_false": """tf truefalse boolean bool yesno wahrfalsch richtigfalsch vraifaux vf verdaderofalso
        verdadeirofalso verdadeiroufalso verofalso верноневерно 判断 判断题 是非題""",
    "short_answer": """sa short shorttext shortresponse text textentry identification kurzantwort
        reponsecourte respuestacorta respostacurta rispostabreve краткийответ 단답형""",
    "numerical": "num numeric number integer numerisch numerique numerica numerico числовой 数值题",
    "matching": """m mat mt match matchthefollowing pairs zuordnung appariement emparejamiento associacao
        correspondencia соответствие 匹配题 连线题""",
    "ordering": """o ord order sequence sequencing sorting reorder ranking reihenfolge ordenar ordenacao
        排序题""",
    "cloze": """fib fb f fitb fibplus fmb fillin blank blanks fillblank fillinblank fillinblanks
        fillintheblank fillintheblanks fillinthegap fillinmultipleblanks gapfill gapselect ddwtos
        luckentext texteatrous completar lacunas 填空 填空题 填充題""",
    "essay": """e es ess wr sr long longanswer open openended writtenresponse freetext freeresponse
        paragraph descriptive subjective freitext offen ouverte composition ensayo abierta dissertativa
        discursiva aperta эссе 简答 简答题 问答题 论述题 서술형""",
}
_KINDS = {
    folded(name).replace("_", ""): kind
    for kind, names in _NAMES.items()
    for name in (kind, TYPES[kind], *names.split())
}


@lru_cache(maxsize=1024)
def _kind(name: str) -> str:
    joined = folded(name).replace("_", "")
    return _KINDS.get(joined) or _KINDS.get(joined.removesuffix("s").removesuffix("question"), "")


def kind_of(name: str) -> str:
    """Our type; empty for a name that is unknown or whose type is not supported."""
    return _kind(name) if len(name) < 60 else ""


def means_one_answer(name: str) -> bool:
    """Many tools say "multiple choice" however many choices are right."""
    return folded(name).startswith(("single", "radio", "单选", "單選", "einfach"))
