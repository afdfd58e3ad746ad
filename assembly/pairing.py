"""Decides which long passages a paper can avoid printing for a single question."""

from dataclasses import replace

import numpy as np

from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.diagnosis.feasibility import decide
from assembly.rules.eligibility import eligible
from assembly.rules.passages import PAIRING
from assembly.solvers.run import Run


def pair_passages(bank: Bank, blueprint: Blueprint, run: Run) -> Blueprint:
    """Return the blueprint with its long passages held to no question or at least two, where rules allow.

    Where a topic has to give a passage's question by itself, any passage on that topic may do so.
    """
    allowed = eligible(bank, blueprint)
    stock = np.bincount(bank.passage[allowed] + 1, minlength=len(bank.reading_minutes) + 1)[1:]
    wanted = np.flatnonzero(bank.is_long_passage & (stock > 1))
    if not len(wanted):
        return blueprint
    paired = replace(blueprint, paired_passages=tuple(wanted.tolist()))
    if decide(bank, paired, run.portion(0.5)).possible:
        return paired
    papers = decide(bank, paired, run, stretch=PAIRING).papers
    if not papers:
        return blueprint
    for paper in papers:
        passages = bank.passage[paper]
        alone = paper[np.isin(passages, wanted) & (np.bincount(passages + 1)[passages + 1] == 1)]
        excused = bank.passage[np.isin(bank.main_topic, bank.main_topic[alone])]
        paired = replace(
            paired, paired_passages=tuple(np.setdiff1d(paired.paired_passages, excused).tolist())
        )
    return paired
