"""Guesses which code page a file that is not Unicode was saved in.

chardet's statistics settle running text, but not an English bank with one “café” in it. So decodings are
ranked first by how much they hold that nobody writes, and only then by chardet.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import chardet

# The code pages that a user can choose from, by Python's name for each.
CODE_PAGES = {
    "cp1252": "Western European (Windows)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European (Windows)",
    "iso8859-2": "Central European (ISO)",
    "cp1257": "Baltic (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "mac-cyrillic": "Cyrillic (Mac)",
    "cp866": "Cyrillic (DOS)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp874": "Thai (Windows)",
    "cp1258": "Vietnamese (Windows)",
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jis_2004": "Japanese (EUC)",
    "cp949": "Korean (Windows)",
}
# How much each is favoured: Windows pages are met far more often than Mac, DOS and Unix ones.
_FAVOUR = {
    "cp1252": 1.3,
    **dict.fromkeys(("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "mac-roman"), 1.0),
    **dict.fromkeys(("gb18030", "cp950", "cp932", "cp949"), 1.0),
    **dict.fromkeys(("iso8859-2", "koi8-r", "mac-cyrillic", "euc_jis_2004"), 0.9),
    **dict.fromkeys(("cp850", "cp866"), 0.7),
}
_CHARDET_NAMES = {"cp950": "big5hkscs"}
_TOO_CLOSE = 0.95
_EAST_ASIAN_PAGES = ("gb18030", "cp950", "cp932", "euc_jis_2004", "cp949")
_FEW_BYTES = 40  # so few of Chinese are often sound Korean or Japanese too
_SAMPLE_PASSAGES = 300
# Cut at spaces and line ends, which are never the second byte of a character.
_PASSAGE = re.compile(rb"(?<!\S)(?:[!-~]{1,20} ){0,2}[^\s\x80-\xff]*+[\x80-\xff]\S*+(?: [!-~]{1,20}(?!\S))?")

_LATIN = "A-Za-zÀ-ÖØ-öø-ž"
_OTHER_ALPHABETS = "\u0386-\u03ce\u0400-\u04ff\u05b0-\u05ea\u0621-\u06d3"
_ACCENTED_CAPITALS = "".join(filter(str.isupper, map(chr, range(0xC0, 0x430))))
_LETTER = _LATIN + _OTHER_ALPHABETS
_EAST_ASIAN = "\u3040-\u9fff\uac00-\ud7a3"
_ODDITIES = re.compile(
    "|".join(
        (
            # Controls, box drawing, private use, half-width kana, loose accents and seldom-typed signs.
            "[\x80-\x9f\u2500-\u259f\ue000-\uf8ff\uff61-\uff9f\u02c6-\u02dd¤¦¨¯¸¶ƒ‡\ufb01\ufb02]",
            # Case that changes within a word.
            f"(?<=[a-zß-öø-ÿа-я])[{_ACCENTED_CAPITALS}]",
            "[ß-öø-ÿа-џ](?=[A-Z])",
            "(?<![A-ZÀ-Þ])[À-ÖØ-Þ](?=[A-Z][a-z])",
            # Another script, or a sign, within a word.
            f"(?<=[{_LATIN}])[{_OTHER_ALPHABETS}]|[{_OTHER_ALPHABETS}](?=[{_LATIN}])",
            f"(?<=[{_LETTER}])[¡-©«-¬®±¹»-¿†•‰‹›‚„™€∂-≥◊\ufe30-\uff06\uff0a](?=[{_LETTER}])",
            f"(?<=[A-Za-z])[{_EAST_ASIAN}](?![{_EAST_ASIAN}])|(?<![{_EAST_ASIAN}])[{_EAST_ASIAN}](?=[a-z])",
            f"(?<=[{_LETTER}0-9])[¡¿]|[¡¿](?![{_LETTER}0-9¡¿$*])|°(?=[À-ž])|(?<![{_LETTER} ])[–—](?=[а-я])",
            r"(?<=\d )¡[CF]\b",  # a Mac's degree sign
            "[¡°][¡-¿∂-≥]|[¡-¿∂-≥][¡°]",  # how Chinese punctuation looks in a Western page
            # A lone letter that is a word in no language.
            f"(?<![{_LETTER}])(?![àáéèíóåøöôîšžÀÁÉÈÍÓÅØÖ])[À-ÖØ-öø-ž](?![{_LETTER}])",
        )
    )
)
_ENGLISH_WITH_SIGNS = re.compile(r"[\x00-\x7f°±×÷·—‘’“”…Α-ω∀-⋿]+")
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíñóúüàèìòùïç",  # Spanish, Catalan, Italian
    "áâãàçéêíóôõú",  # Portuguese
    "åäöæøé",  # Nordic
    "áðéíóúýþæö",  # Icelandic
    "ąćęłńóśźż",  # Polish
    "áäčďéěíĺľňóôŕřšťúůýž",  # Czech, Slovak
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian, Slovene
    "ăâîşţ",  # Romanian
    "âçğıîöşûü",  # Turkish
    "ąčęėįšųūžāēģīķļņ",  # Lithuanian, Latvian
    "äöõüšž",  # Estonian
)


@dataclass(frozen=True)
class Guess:
    """The likeliest code page, and another that gives a different text and cannot be ruled out."""

    page: str
    rival: str = ""
    is_close: bool = False  # whether the rival is as likely
    fits: bool = True  # false if the text is odd even in the likeliest


def guess_code_page(data: bytes) -> Guess:
    """Return the code page that the bytes are likeliest to be in."""
    passages = (match[0] for match in islice(_PASSAGE.finditer(data), _SAMPLE_PASSAGES))
    sample = b" ".join(passages)[:20_000]
    confidence = _measure_confidence(sample)
    ranked = []
    for page, favour in _FAVOUR.items():
        with suppress(UnicodeDecodeError):
            data.decode(page)
            text = sample.decode(page, "ignore")
            # Western text seldom has these, but they are how a Mac's ä, é, ö, û and ü look in it.
            if page == "cp1252" and re.search("[ŠŽšžŸ]", text):
                favour = 1.0
            if re.search(r"[a-z]’[st]\b", text):
                favour *= 1.3
            # English saved on a Chinese system: bytes do not pair up into signs alone by chance.
            if page == "gb18030" and _ENGLISH_WITH_SIGNS.fullmatch(text):
                return Guess(page)
            likelihood = favour * (confidence[page] + 0.001)
            ranked.append((_count_oddities(text), likelihood, page))
    # A long text has a few oddities even when read rightly.
    foreign = sum(byte > 0x7F for byte in sample)
    fewest = min(oddities for oddities, _, _ in ranked)
    sound = sorted(
        ((odds, page) for count, odds, page in ranked if count <= fewest + foreign // 60), reverse=True
    )
    (best_odds, best), *others = sound
    text = data.decode(best)
    close = (page for odds, page in others if odds >= _TOO_CLOSE * best_odds and data.decode(page) != text)
    rival = next(close, "")
    eastern = [page for _, _, page in sorted(ranked) if page in _EAST_ASIAN_PAGES]
    if not rival and best in eastern and len(eastern) > 1 and foreign <= _FEW_BYTES:
        # The English round a few characters misleads chardet.
        alone = _measure_confidence(b" ".join(re.findall(rb"(?:[\x80-\xff].)+", sample)))
        has_kana = bool(re.search("[ぁ-ヿ]", sample.decode("euc_jis_2004", "ignore")))
        eastern.sort(key=lambda page: -alone[page] * (page != "euc_jis_2004" or has_kana))
        return Guess(eastern[0], eastern[1])
    return Guess(best, rival, bool(rival), fits=fewest <= 2 + foreign / 4)


def _measure_confidence(sample: bytes) -> dict[str, float]:
    names = {page: _CHARDET_NAMES.get(page, page) for page in _FAVOUR}
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=list(names.values()), compat_names=False
    )
    found = {guess["encoding"]: guess["confidence"] for guess in guesses}
    return {page: found.get(name, 0) for page, name in names.items()}


def _count_oddities(text: str) -> int:
    accented = re.findall("[ß-öø-ž]", text.lower())
    count = min(sum(letter not in alphabet for letter in accented) for alphabet in _ALPHABETS)
    # One borrowed name, such as Gödel beside L'Hôpital, is no sign of anything.
    count = min(count, 2) // 2 if len(accented) < 6 or count < len(accented) / 10 else count // 2
    # Turkish read as Western looks Icelandic, and one Cyrillic page read as another looks Serbian.
    if not re.search("[áíóúæ]", text):
        count += len(re.findall("[ðþ]", text))
    if re.search("[йыэюя]", text):
        count += len(re.findall("[ђѓѕљњћќџ]", text.lower()))
    for script in (_OTHER_ALPHABETS, _EAST_ASIAN):
        if not re.search(f"[{script}]{{2}}", text):
            count += len(re.findall(f"[{script}]", text))
    return count + len(_ODDITIES.findall(text))
