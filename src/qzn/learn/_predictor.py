"""The numerical core: from degrees and their reliabilities to class probabilities."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp
from threadpoolctl import threadpool_limits

from qzn._base.spans import spans
from qzn._base.types import Floats, Ints
from qzn.learn._background import Background, fit_background
from qzn.learn._clusters import stratified_folds, stratified_sample
from qzn.learn._references import Recipe, References, fit_references

DRAWS = 64
RECIPES = (Recipe(np.inf, 1, 0.1), Recipe(40, 48, 0.3), Recipe(10, 128, 0.7))
"""From the fewest references to the most. Validation chooses among them."""

_FOLDS, _ENOUGH_VALIDATED, _MOST_CASES_TO_CHOOSE = 3, 600, 12_000
_MOST_BACKGROUND_CASES = 10_000
_IMPUTATIONS = 5
_BLOCK_CASES = 4096


@dataclass(frozen=True)
class Predictor:
    references: References
    background: Background

    def log_probabilities(self, values: Floats, trust: Floats) -> Floats:
        """(cases, classes). A case in doubt gets the mean over plausible truths behind it."""
        found = np.empty((len(values), self.references.classes[-1] + 1))
        is_sure = (trust == 1).all(axis=1)
        for rows in _blocks(np.flatnonzero(is_sure), _BLOCK_CASES):
            found[rows] = self.references.log_probabilities(values[rows])
        noise = self.background.fixed_noise(DRAWS)
        for rows in _blocks(np.flatnonzero(~is_sure), self.background.rows_a_block(DRAWS)):
            truths = self.background.draw(values[rows], trust[rows], noise)
            each = self.references.log_probabilities(truths.reshape(-1, values.shape[1]))
            found[rows] = logsumexp(each.reshape(len(rows), DRAWS, -1), axis=1) - np.log(DRAWS)
        return np.minimum(found, 0)


def train(values: Floats, trust: Floats, labels: Ints, rng: np.random.Generator) -> Predictor:
    """Learn from (cases, K) degrees without NaN. `labels` must hold every class from 0 up."""
    # NumPy and SciPy each bring a pool of BLAS threads, and on small matrices the two fight.
    with threadpool_limits(1, "blas"):
        return _train(values, trust, labels, rng)


def _train(values: Floats, trust: Floats, labels: Ints, rng: np.random.Generator) -> Predictor:
    some = stratified_sample(labels, _MOST_BACKGROUND_CASES, rng)
    if (trust == 1).all():
        background = fit_background(values[some], labels[some], rng)
    else:
        background = _background_from_doubt(values[some], trust[some], labels[some], rng)
        values = _impute(background, values, trust, labels, rng)
    recipe = _best_recipe(values, labels, rng)
    return Predictor(fit_references(values, labels, recipe, rng), background)


def _background_from_doubt(
    values: Floats, trust: Floats, labels: Ints, rng: np.random.Generator
) -> Background:
    """Stochastic EM, which starts by swapping doubtful readings for classmates' sound ones."""
    truths = values.copy()
    for label in np.unique(labels):
        rows = np.flatnonzero(labels == label)
        for k in np.flatnonzero((trust[rows] < 1).any(axis=0)):
            doubted = rows[rng.random(len(rows)) >= trust[rows, k]]
            donors = rows if trust[rows, k].any() else np.arange(len(values))
            if (weights := trust[donors, k]).any():
                weights = (weights / weights.max()) ** 2
                lent = rng.choice(donors, len(doubted), p=weights / weights.sum())
                truths[doubted, k] = values[lent, k]
    for _ in range(_IMPUTATIONS - 1):
        truths = _impute(fit_background(truths, labels, rng), values, trust, labels, rng)
    return fit_background(truths, labels, rng)


def _impute(
    background: Background, values: Floats, trust: Floats, labels: Ints, rng: np.random.Generator
) -> Floats:
    """One plausible truth for each case, given its class."""
    truths, is_doubtful = values.copy(), (trust < 1).any(axis=1)
    for label in np.unique(labels):
        own = background.of_class(label)
        for rows in _blocks(np.flatnonzero(is_doubtful & (labels == label)), own.rows_a_block(1)):
            truths[rows] = own.draw(values[rows], trust[rows], own.fresh_noise(len(rows), rng))[
                :, 0
            ]
    return truths


def _best_recipe(values: Floats, labels: Ints, rng: np.random.Generator) -> Recipe:
    """The one with the lowest Brier score on held-out cases."""
    some = stratified_sample(labels, _MOST_CASES_TO_CHOOSE, rng)
    values, labels = values[some], labels[some]
    # A class with one case stays in training.
    folds = np.where(np.bincount(labels)[labels] > 1, stratified_folds(labels, _FOLDS, rng), -1)
    losses = np.zeros(len(RECIPES))
    for fold in range(_FOLDS):
        held = folds == fold
        for place, recipe in enumerate(RECIPES if held.any() else ()):
            references = fit_references(values[~held], labels[~held], recipe, rng)
            errors = np.exp(references.log_probabilities(values[held]))
            errors[np.arange(len(errors)), labels[held]] -= 1
            losses[place] += np.sum(errors**2)
        if held.sum() * (fold + 1) >= _ENOUGH_VALIDATED:
            break
    return RECIPES[losses.argmin()]


def _blocks(rows: Ints, size: int) -> list[Ints]:
    return [rows[start:stop] for start, stop in spans(len(rows), size)]
