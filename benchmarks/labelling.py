"""How often suggested labels are right, with a fifth of a bank labelled, with none, and through the queue."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean, median, mode

import numpy as np

from benchmarks.harness import (
    choose,
    parse_bank_folders,
    print_table,
    report_miss,
)
from testbank.content import Entry, TopicEntry
from testbank.formats.bank_files.reader import read_folder
from testbank.labelling import Sample, Suggester, rank_for_review

TARGET = 0.88
SEEDS = range(choose(full=10, tiny=1))  # the method's constants were chosen on seeds from 100
SURE = 0.9
ROUNDS = choose(full=16, tiny=2)
EACH_ROUND = 25


def strip_labels(entries: Sequence[Entry]) -> list[Sample]:
    return [Sample(entry.content) for entry in entries]


def train_suggester(topics: list[TopicEntry], known: Sequence[Entry], rest: Sequence[Entry]) -> Suggester:
    examples = [Sample(e.content, "", e.labels.topics[0], e.labels.bloom, e.labels.steps) for e in known]
    return Suggester(topics, examples, strip_labels(rest))


def score_rankings(places: int, rankings: Sequence[Sequence[str]], entries: Sequence[Entry]) -> float:
    """Return the share of questions whose main topic is in the first `places` of its ranking."""
    return fmean(e.labels.topics[0] in ranked[:places] for ranked, e in zip(rankings, entries, strict=True))


def rank_by_centroid(known: Sequence[Entry], rest: Sequence[Entry]) -> list[list[str]]:
    """Return, for each of `rest`, the three topics whose mean TF-IDF vector is nearest."""
    texts = (" ".join(entry.content.texts()).lower() for entry in (*known, *rest))
    counts = [Counter(re.findall(r"\\?[a-z]{2,}", text)) for text in texts]
    column = {word: n for n, word in enumerate(sorted({word for count in counts for word in count}))}
    vectors = np.zeros((len(counts), len(column)), np.float32)
    for row, count in zip(vectors, counts, strict=True):
        row[[column[word] for word in count]] = 1 + np.log(list(count.values()))
    vectors *= np.log(len(counts) / (vectors > 0).sum(0))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-9)
    mains = np.array([entry.labels.topics[0] for entry in known])
    topics = np.unique(mains)
    centres = np.array([vectors[: len(known)][mains == topic].mean(0) for topic in topics])
    centres /= np.linalg.norm(centres, axis=1, keepdims=True).clip(1e-9)
    return topics[np.argsort(-vectors[len(known) :] @ centres.T)[:, :3]].tolist()


def measure_accuracy(
    topics: list[TopicEntry], known: Sequence[Entry], rest: Sequence[Entry]
) -> dict[str, float]:
    """Return how often each label suggested for `rest` is right, after learning from `known`."""
    found = train_suggester(topics, known, rest).suggest(strip_labels(rest))
    pairs = [(guess, entry.labels) for guess, entry in zip(found, rest, strict=True)]
    return {
        "topic in the top three": score_rankings(3, [guess.topics for guess in found], rest),
        "topic first": score_rankings(1, [guess.topics for guess in found], rest),
        "Bloom level": fmean(guess.bloom == labels.bloom for guess, labels in pairs),
        "steps exact": fmean(guess.steps == labels.steps for guess, labels in pairs),
        "steps within one": fmean(abs(guess.steps - (labels.steps or 0)) <= 1 for guess, labels in pairs),
    }


def measure_baseline(known: Sequence[Entry], rest: Sequence[Entry]) -> dict[str, float]:
    """Return how often plain guesses are right: TF-IDF centroids, and a constant level and steps."""
    rankings = rank_by_centroid(known, rest)
    bloom = mode(entry.labels.bloom for entry in known)
    steps = round(median(entry.labels.steps or 0 for entry in known))
    return {
        "topic in the top three (TF-IDF centroids)": score_rankings(3, rankings, rest),
        "topic first (TF-IDF centroids)": score_rankings(1, rankings, rest),
        "Bloom level (always the commonest)": fmean(entry.labels.bloom == bloom for entry in rest),
        "steps exact (always the median)": fmean(entry.labels.steps == steps for entry in rest),
    }


def measure_queue(topics: list[TopicEntry], entries: list[Entry]) -> dict[str, float]:
    """Return how often topics are right after labelling whichever questions the queue puts first."""
    known: list[Entry] = []
    waiting = dict(enumerate(entries))
    for turn in range(ROUNDS + 1):
        rest = list(waiting.values())
        found = dict(
            zip(waiting, train_suggester(topics, known, rest).suggest(strip_labels(rest)), strict=True)
        )
        if turn < ROUNDS:
            order = sorted((rank_for_review(key, guess.confidence), key) for key, guess in found.items())
            known += [waiting.pop(key) for _, key in order[:EACH_ROUND]]
    right = {key: guess.topics[0] == waiting[key].labels.topics[0] for key, guess in found.items()}
    sure = [right[key] for key, guess in found.items() if guess.confidence >= SURE]
    return {
        "topic first": fmean(right.values()),
        f"share of the rest that is {SURE:.0%} sure": len(sure) / len(found),
        "topic first, among those": fmean(sure or [0]),
    }


def measure_bank(topics: list[TopicEntry], entries: list[Entry]) -> dict[tuple[str, str], float]:
    """Return one bank's figures, by what was labelled and what is counted."""
    runs = defaultdict(list)
    for seed in SEEDS:
        shuffled = [entries[n] for n in np.random.default_rng(seed).permutation(len(entries))]
        known, rest = shuffled[: len(entries) // 5], shuffled[len(entries) // 5 :]
        for name, share in (measure_accuracy(topics, known, rest) | measure_baseline(known, rest)).items():
            runs["A random 20%", name].append(share)
    shares = {row: fmean(values) for row, values in runs.items()}
    shares["A random 20%", "topic in the top three, worst seed"] = min(
        runs["A random 20%", "topic in the top three"]
    )
    shares |= {("None", name): share for name, share in measure_accuracy(topics, [], entries).items()}
    queued = f"{ROUNDS * EACH_ROUND} from the queue"
    return shares | {(queued, name): share for name, share in measure_queue(topics, entries).items()}


def main() -> None:
    folders = parse_bank_folders(__doc__, "calculus", "elementary-algebra")
    banks = [
        measure_bank(t, [e for e in entries if e.labels.complete]) for t, entries in map(read_folder, folders)
    ]
    rows = [(*row, *(f"{bank[row]:.1%}" for bank in banks)) for row in banks[0]]
    print_table(("Labelled", "Right", *(folder.name for folder in folders)), rows)
    print("\nThe reference banks' Bloom levels, and the steps of calculus, are model-labelled.")
    print("The steps of elementary-algebra count its solutions' numbered items, as the suggestion does.")
    if min(bank["A random 20%", "topic in the top three"] for bank in banks) < TARGET:
        report_miss(f"The target is the main topic in the top three {TARGET:.0%} of the time.")


if __name__ == "__main__":
    main()
