"""Questions in many languages, model-written. Each line is a stem and its choices; * marks the right one."""

from testbank.content import Choice, Content

# The last choice names others by letter or place, so nothing may move.
NAMING = """
Welche sind Edelgase?|Neon|Argon|Chlor|*Sowohl a) als auch b)
Quins són gasos nobles?|Neó|Argó|Clor|*A i B són certes
Mitkä ovat jalokaasuja?|Neon|Argon|Kloori|*Sekä A että B
Melyik nemesgáz?|Neon|Argon|Klór|*Az A és a B is
Hangileri soy gazdır?|Neon|Argon|Klor|*A ve B şıkları
Khí nào là khí hiếm?|Neon|Agon|Clo|*Cả A và B đều đúng
Zipi ni gesi adimu?|Neoni|Arigoni|Klorini|*a na b
Cilat janë gaze fisnike?|Neoni|Argoni|Klori|*Vetëm a dhe b
Какие газы инертны?|Неон|Хлор|Аргон|*Верны а и в
Які гази інертні?|Неон|Аргон|Хлор|*А та Б
Кои газове са инертни?|Неон|Хлор|Аргон|*А и С
Ποια είναι ευγενή αέρια;|Νέον|Αργό|Χλώριο|*Τα α και β
أي الغازات نبيلة؟|النيون|الأرجون|الكلور|*أ وب معاً
کدام گاز نجیب است؟|نئون|آرگون|کلر|*الف و ب
אילו גזים אצילים?|ניאון|ארגון|כלור|*תשובות א' ו-ב' נכונות
कौन सी गैसें अक्रिय हैं?|नियॉन|आर्गन|क्लोरीन|*(क) और (ख) दोनों
কোনগুলো নিষ্ক্রিয় গ্যাস?|নিয়ন|আর্গন|ক্লোরিন|*ক ও খ
แก๊สใดเป็นแก๊สเฉื่อย|นีออน|อาร์กอน|คลอรีน|*ถูกทั้งข้อ ก และ ข
哪些是稀有气体？|氖|氩|氯|*Ａ、Ｂ均正确
哪些是稀有氣體？|氖|氬|氯|*甲乙皆是
哪些是稀有气体？|氖|氩|氯|*①②
哪些是稀有气体？|氖|氩|氯|*AB都是
希ガスはどれか。|ネオン|アルゴン|塩素|*アとイの両方
비활성 기체는?|네온|아르곤|염소|*가와 나 모두
비활성 기체는?|네온|아르곤|염소|*1번과 2번
Lesquels sont des gaz rares ?|Néon|Chlore|Argon|*Réponses 1 et 3
Which are noble gases?|Neon|Argon|Chlorine|*Ⓐ + Ⓑ
Which are noble gases?|Neon|Argon|Chlorine|*Both (i) and (ii)
Which are noble gases?|Neon|Argon|Chlorine|*a/b
Which are noble gases?|Neon|Argon|Chlorine|*All except C
Which are noble gases?|Chlorine|Neon|Argon|*The two just above
Which are noble gases?|Neon|Argon|Chlorine|*Only the first and the second
Which is heavier?|Argon|Neon|*The former, but only when cold
Welche sind Edelgase?|Neon|Argon|Chlor|*Die ersten beiden
¿Cuáles son gases nobles?|Neón|Argón|Cloro|*Las dos primeras
Które to gazy szlachetne?|Neon|Argon|Chlor|*Dwie pierwsze odpowiedzi
哪些是稀有气体？|氖|氩|氯|*前两项
Millised on väärisgaasid?|Neoon|Argoon|Kloor|*Kaks esimest vastust
Pa rai sy'n nwyon nobl?|Neon|Argon|Clorin|*Y ddau gyntaf
Kurios dujos inertinės?|Neonas|Argonas|Chloras|*Pirmi du
Which are noble gases?|Neon|Argon|Chlorine|*The top two
Which are noble gases?|Neon|Argon|Chlorine|*Either of the first pair
Which are noble gases?|Neon|Argon|Chlorine|*Answers one and two
Which are noble gases?|Neon|Argon|Chlorine|*#1 and #2
Which are noble gases?|Neon|Argon|Chlorine|*$A$ and $B$
Which are noble gases?|Neon|Argon|Chlorine|*The odd-numbered options
Which are noble gases?|Neon|Argon|Chlorine|*Top and middle answers
Which is heavier?|Neon|Argon|*The one just before this
Which is a liquid?|Neon|Iron|*Ditto, but molten
Welche sind Edelgase?|Neon|Argon|Chlor|*Die beiden erstgenannten
希ガスはどれか。|ネオン|アルゴン|塩素|*最初の二つ
የትኛው ብረት ነው?|ብረት|ቆርቆሮ|ኦክስጅን|*ሀ እና ለ
ఏది లోహం?|ఇనుము|తగరం|ఆక్సిజన్|*ఎ మరియు బి
"""

# The last choice sums up the others, so it must stay last.
SUMMING = """
Which is a metal?|*Iron|Wood|Glass|Not one of those listed here
Which is a metal?|Iron|Zinc|Tin|*All three
Which is a metal?|Iron|Zinc|*Both
Which is a metal?|Iron|Zinc|Tin|*Each of these is a metal
Which is a metal?|*Iron|Wood|Glass|Something else
Vilken är en metall?|*Järn|Trä|Glas|Inget av ovanstående
Hvilket er et metal?|Jern|Zink|Tin|*Alle ovenstående
Který je kov?|*Železo|Dřevo|Sklo|Žádná z uvedených možností
Care este un metal?|Fier|Zinc|Staniu|*Toate cele de mai sus
Hangisi metaldir?|Demir|Çinko|Kalay|*Hepsi
Manakah logam?|Besi|Seng|Timah|*Semua jawaban benar
Ποιο είναι μέταλλο;|*Σίδηρος|Ξύλο|Γυαλί|Κανένα από τα παραπάνω
מהי מתכת?|ברזל|אבץ|בדיל|*כל התשובות נכונות
कौन धातु है?|*लोहा|लकड़ी|काँच|इनमें से कोई नहीं
ข้อใดเป็นโลหะ|เหล็ก|สังกะสี|ดีบุก|*ถูกทุกข้อ
金属はどれか。|*鉄|木|ガラス|上記のいずれでもない
금속은?|철|아연|주석|*위의 모든 것
Alin ang metal?|*Bakal|Kahoy|Salamin|Wala sa nabanggit
Ipi ni metali?|Chuma|Zinki|Bati|*Zote hapo juu
Hver er málmur?|*Járn|Viður|Gler|Ekkert af ofantöldu
Zein da metala?|Burdina|Zinka|Eztainua|*Aurreko guztiak
Cik ir 2 + 2?|3|5|6|*Neviena no minētajām
எது உலோகம்?|இரும்பு|துத்தநாகம்|தகரம்|*மேற்கூறிய அனைத்தும்
Kaj počne srce?|Črpa kri po telesu|Ohranja krvni tlak|Izloča nekatere hormone|*Vse našteto
Mis on metall?|Raud|Tsink|Tina|*Kõik
"""

# Nothing here depends on the order.
FREE = """
Which hold? I. Iron rusts. II. Gold rusts. III. Tin melts.|I only|I and II|*I and III|I, II and III
Welche gelten? (1) Eisen rostet. (2) Gold rostet. (3) Zinn schmilzt.|1 und 2|*1 und 3|2 und 3|1, 2 und 3
下列正确的是：①铁会生锈 ②金会生锈 ③锡会熔化|①②|*①③|②③|①②③
옳은 것은? ㄱ. 철은 녹슨다 ㄴ. 금은 녹슨다 ㄷ. 주석은 녹는다|ㄱ, ㄴ|*ㄱ, ㄷ|ㄴ, ㄷ|ㄱ, ㄴ, ㄷ
Which dissolve in fat?|Vitamins B and C|*Vitamins A and D|Vitamins A and C|Vitamins B and D
Which is in carrots?|Iron|Iodine|Zinc|*Vitamin A
Points A, B and C lie on a curve. Where is it flat?|At A and B|*At B and C|At A and C|At C only
When does it boil?|After|*Before|During|Never
Which of the events $A$, $B$ and $C$ are certain?|It depends on the dice|Too little is known|*$A$ and $B$
Which cells make antibodies?|T cells|Red cells|*B cells|Stem cells
What are the roots?|*1 and 2|2 and 3|1 and 3|3 and 4
When do children first walk?|Under 1 year|*1–2 years|2–3 years|3–4 years
What is the sum?|*$a + b$|$a - b$|$b - a$|$ab$
Which is a language?|Rust|Go|*C++|C#
What did she see?|A dog and a cat|*A bird|A fish in a bowl|A cow
When is the risk highest?|*The first trimester|The second trimester|The third trimester|At birth
What is true of mammals?|*All mammals breathe air|Some have gills|Most lay eggs|None has hair
Qual é a capital?|*A cidade de Lisboa|A cidade do Porto|A vila de Sintra|A ilha da Madeira
Где живёт рыба?|*В воде|В лесу|В горах|В пустыне
哪个是醇？|甲烷|*乙醇|丙酮|丁烷
金属はどれか。|*アルミニウム|イオウ|ウール|エタン
ما عاصمة مصر؟|*القاهرة|دمشق|بغداد|تونس
ข้อใดเป็นโลหะ|*เหล็ก|ไม้|แก้ว|กระดาษ
Mikä on metalli?|*Rauta|Puu|Lasi|Paperi
¿Qué hace el corazón?|*Bombea la sangre|Filtra la orina|Produce la bilis|Digiere la comida
Quel organe filtre le sang ?|*Le rein|Le cœur|Le poumon|La moelle épinière
Which receptors bind adrenaline?|Nicotinic|Muscarinic|Opioid|*α and β
"""


def read_example(line, **fields):
    text, *choices = line.split("|")
    made = tuple(Choice(choice.removeprefix("*"), choice.startswith("*")) for choice in choices)
    return Content(text, "multiple_choice", made, **fields)


def list_lines(examples):
    return examples.strip().splitlines()
