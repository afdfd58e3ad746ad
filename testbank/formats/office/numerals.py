"""Writes a list item's automatic number."""

import re
import unicodedata

_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))
_ALPHABETS = (
    "abcdefghijklmnopqrstuvwxyz",
    "абвгдежзиклмнопрстуфхцчшщыэюя",
    "αβγδεζηθικλμνξοπρστυφχψω",
    "אבגדהוזחטיכלמנסעפצקרשת",
    "أبتثجحخدذرزسشصضطظعغفقكلمنهوي",
    "أبجدهوزحطيكلمنسعفصقرشتثخذضظغ",
    "กขคงจฉชซฌญฎฏฐฑฒณดตถทธนบปผฝพฟภมยรลวศษสหฬอฮ",
    "कखगघङचछजझञटठडढणतथदधन",
    "अआइईउऊऋऌऍऎएऐऑऒओऔ",
    "가나다라마바사아자차카타파하",
    "ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ",
    "アイウエオカキクケコサシスセソタチツテト",
    "イロハニホヘトチリヌルヲワカヨタレソツネ",
    "甲乙丙丁戊己庚辛壬癸",
    "子丑寅卯辰巳午未申酉戌亥",
    "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳",
)
_CHINESE = {"一": "一二三四五六七八九十", "壹": "壹貳參肆伍陸柒捌玖拾"}


def format_numeral(count: int, sample: str) -> str:
    """Return a list's item number `count`. `sample` is how the list starts: "1", "A", "i" or "α, β, γ"."""
    start = re.sub(r"[\s,.…]", "", sample)[:3]
    if not start or count < 1:
        return str(count)
    if start[0] in "iI" and count < 400:
        numeral = ""
        for value, letters in _ROMAN:
            times, count = divmod(count, value)
            numeral += letters * times
    elif (digits := _CHINESE.get(start[0])) and count < 100:
        tens, ones = divmod(count, 10)
        numeral = digits[tens - 1] * (tens > 1) + digits[9] * (tens > 0) + digits[ones - 1] * (ones > 0)
    elif unicodedata.decimal(start[0], 0) == 1:
        numeral = "".join(chr(ord(start[0]) - 1 + int(digit)) for digit in str(count))
    elif alphabet := next((signs for signs in _ALPHABETS if signs.startswith(start.lower())), ""):
        rounds, index = divmod(count - 1, len(alphabet))
        numeral = (
            alphabet[index] * (rounds + 1) if rounds < 3 * alphabet.isalpha() or not rounds else str(count)
        )
    else:
        numeral = str(count)
    return numeral.upper() if start[0].isupper() else numeral


def complete_label(label: str) -> str:
    """Return an automatic label as people type it: "a." for "a" and "1a", "3." for "1.2.3". "1.2" stays."""
    found = re.fullmatch(r"(\d+)|(?:\d+\.){2,}(\d+)\W?|([A-Za-z]+)|\d+\W?([A-Za-z]+)\W?", label)
    return f"{found[found.lastindex or 0]}." if found else label
