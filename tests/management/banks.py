"""A small bank as files."""


def write_bank(folder):
    folder.mkdir()
    (folder / "topics.csv").write_text(
        "id,name,prerequisites\nlimits,Limits,\nderivatives,Derivatives,limits\n"
    )
    topics = ("limits", "derivatives")
    rows = [
        f"q{n},Question {n} on $x^{n}$.,Answer {n},{topics[n % 2]},{n % 6 + 1},{n % 4 + 1},2,5"
        for n in range(1, 10)
    ]
    (folder / "questions.csv").write_text(
        "\n".join(["id,text,answer,topics,bloom,steps,points,minutes", *rows])
    )
    return folder
