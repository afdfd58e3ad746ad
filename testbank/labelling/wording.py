"""The words that show a Bloom level, in English, Spanish, French, German, Portuguese and Chinese."""

import re

# These count anywhere in a question.
_PHRASES = {
    6: r"design (an?|your)|devise|invent|compose an?|propose an?|formulate an?|construct an?|make up an?",
    5: r"prove|disprove|justify|critique|criticise|to what extent|do you agree"
    r"|evaluate (the|this) (claim|argument|evidence)"
    r"|hasta qué punto|en qué medida|dans quelle mesure|inwie(weit|fern)|até que ponto|em que medida",
    4: r"analy[sz]e|compare|distinguish|deduce|derive|infer|show that|explain why|determine whether"
    r"|find the (error|mistake)",
    3: r"solve|calculate|compute|evaluate|simplify|differentiate|integrate|multiply|subtract"
    r"|how (many|much|long|far|fast)|cuánto (vale|es|mide)|quanto (vale|é|mede)",
    2: r"explain|summari[sz]e|interpret|classify|translate|paraphrase|why|in your own words"
    r"|how (do|does|did|might|can|could|would)|differences? between|best (describes|explains|illustrates)"
    r"|an example of|por qu[éeê]|pourquoi|warum|weshalb|wieso",
    1: r"define|recall|identify|who|true or false|is called|known as|stands? for",
}
# These count only as an order, at the start of a clause: "Use the graph", but not "the use of both eyes".
_ORDERS = {
    6: r"create an?|propose|formulate"
    r"|diseñ[ae]|invent[ae]|propon(ga)?|concevez|inventez|proposez|imaginez"
    r"|entw(irf|erfen)|entwick(le|eln)|erfinden?|projete|crie|proponha",
    5: r"assess|defend|judge|argue"
    r"|demuestr[ae]|justifi(ca|que)|criti(ca|que)|argument[ae]|(démontr|prouv|justifi|critiqu|discut)e[zr]"
    r"|(beweise|begründe|beurteile|bewerte|diskutiere)n?|erörter[en]|demonstre|discuta|avalie",
    4: r"contrast|anali(za|ce|se)|compara|distin(gue|ga)|dedu(zca|za)|(analys|compar|distingu|montr)e[zr]"
    r"|déduisez|(analysiere|vergleiche|unterscheide|untersuche)n?",
    3: r"find|determine|factor(ise|ize)?|convert|apply|use|estimate|sketch|graph|divide|add|predict"
    r"|calcul(a|ar|e|ez|er)|resuelv[ae]|resolv(a|er|ez)|résolvez|résoudre|hall[ae]|encuentr[ae]|encontre"
    r"|determina|simplifi(ca|que|ez|er)|apli(ca|que)|(détermin|trouv|appliqu)e[zr]"
    r"|(berechne|löse|bestimme|vereinfache|skizziere)n?|ermitt(le|eln)",
    2: r"describe|illustrate|discuss|outline"
    r"|expli(ca|que|quez|quer)|describa|descreva|resum[ae]|interpret[ae]|cla(s|ss)ifi(ca|que)|décri(vez|re)"
    r"|résumez|(erkläre|beschreibe|interpretiere)n?|erläuter[en]",
    1: r"state|list|name|label|defina|enumer[ae]|nombr[ae]|cit(a|e|ez)|définissez|nommez|(nenne|definiere)n?",
}
# Chinese has no spaces between words, so most of these too must start a clause.
_CHINESE = {
    6: r"设计|拟定|创作",
    5: r"证明|求证|评价|评述|论证",
    4: r"分析|比较|辨析|推导|论述",
    3: r"计算|求|解方程|解不等式|化简",
    2: r"解释|说明|简述|描述|概括|为什么",
    1: r"列举|写出|名词解释",
}
_CLAUSE = r"(?:^|[.,;:!?)\]¿¡]|\b(?:and|then|to|please|briefly|y|e|et|und)\b)[\s*_]{0,8}"
_CHINESE_CLAUSE = r"(?:^|[\s，。；：、）,.;:)请试并])(?:简要)?"
_LEVELS = {
    level: re.compile(
        rf"\b(?:{_PHRASES[level]})\b|{_CLAUSE}(?:{_ORDERS[level]})\b"
        rf"|{_CHINESE_CLAUSE}(?:{_CHINESE[level]})(?!机)",  # 计算机 is a computer
        re.MULTILINE,
    )
    for level in _PHRASES
}


def find_worded_level(prose: str, highest: int) -> int | None:
    """Return the highest Bloom level, up to `highest`, whose wording the text uses."""
    prose = prose.casefold()
    return next((level for level in range(highest, 0, -1) if _LEVELS[level].search(prose)), None)
