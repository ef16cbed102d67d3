"""Results as plain text."""

import math
from collections.abc import Sequence

import numpy as np

from qzn._base.text import aligned, count, format_score, listing, printable, shorten
from qzn.decide._comparison import Comparison
from qzn.decide._decisions import NO_EVIDENCE, Match
from qzn.decide._explanation import LEARNED
from qzn.decide._ranking import Ranking
from qzn.decide._result import Result
from qzn.tables._table import ZTable

MOST_MATRIX_ROWS, MOST_MATRIX_COLUMNS = 20, 8
_FIRST_ROWS, _FIRST_ATTRIBUTES = 5, 6

Rows = list[list[str]]


def render(result: Result | ZTable) -> str:
    if isinstance(result, Match):
        return _match(result)
    if isinstance(result, Comparison):
        return aligned(comparison_rows(result))
    if isinstance(result, Ranking):
        blocks = [aligned(ranking_rows(result), right=(0, 2))]
        if len(result.alternatives) > 1 and len(result.criteria) > 1:
            blocks += [
                printable(sensitivity_title(result)),
                aligned(sensitivity_rows(result), right=(1,)),
            ]
        return "\n\n".join(blocks)
    return _table(result) if isinstance(result, ZTable) else str(result)


def scores_title(match: Match) -> str:
    return "Probabilities" if match.method == LEARNED else f"Scores by {match.method}"


def score_text(match: Match, row: int, place: int) -> str:
    text = format_score(match._scores[row, place], match._log_scores[row, place])
    if match._log_intervals is None:
        return text
    low, high = (format_score(math.exp(end), end) for end in match._log_intervals[row, place])
    return f"{text} [{low}, {high}]"


def decision_rows(match: Match, rows: Sequence[int] | None = None) -> Rows:
    noun = "probability" if match.method == LEARNED else "score"
    table = [["sample", "best", noun, "runner-up", noun, "margin", "status"]]
    for row in range(len(match)) if rows is None else rows:
        best, status = match.best[row], match.status[row]
        cells = [match.samples[row], best or "-", score_text(match, row, 0), "-", "-", "-", status]
        if best is None:
            cells[-1] += f": {match._reason(row)}"
            cells[2] = "-" if match._verdicts[row] == NO_EVIDENCE else cells[2]
        elif match._top.keys.shape[1] > 1:
            rival = match.references[match._top.indices[row, 1]]
            cells[3:6] = (
                rival,
                score_text(match, row, 1),
                "0" if status == "tie" else _margin(match, row),
            )
        if len(leaders := match.leaders[row]) > 1:
            cells[-1] += f": {', '.join(leaders)}" if status == "tie" else f": {listing(leaders)}"
        table.append(cells)
    return table


def matrix_text(match: Match) -> str:
    rows = [["", *match.references]]
    for row, places in enumerate(np.argsort(match.indices, axis=1)):
        scores = zip(match.scores[row, places], match.log_scores[row, places], strict=True)
        rows.append([match.samples[row], *(format_score(*score) for score in scores)])
    return aligned(rows, right=range(1, len(rows[0])))


def comparison_rows(comparison: Comparison, rows: Sequence[int] | None = None) -> Rows:
    def cell(match: Match, row: int) -> str:
        names, status = listing(match.leaders[row]), match.status[row]
        return names if status == "decided" else f"{status}: {names}" if names else status

    return [["sample", *comparison.matches, "methods"]] + [
        [
            comparison.samples[row],
            *(cell(match, row) for match in comparison.matches.values()),
            "agree" if comparison.agree[row] else "DISAGREE",
        ]
        for row in (range(len(comparison.samples)) if rows is None else rows)
    ]


def ranking_rows(ranking: Ranking) -> Rows:
    sizes = np.bincount(ranking.ranks)
    return [["rank", "alternative", "score", ""]] + [
        [
            str(ranking.ranks[i]),
            ranking.alternatives[i],
            f"{ranking.scores[i]:.4f}",
            "tie" * int(sizes[ranking.ranks[i]] > 1),
        ]
        for i in ranking._order()
    ]


def sensitivity_title(ranking: Ranking) -> str:
    return f"How far one weight can move before {ranking.leaders[0]} loses first place:"


def sensitivity_rows(ranking: Ranking) -> Rows:
    def side(limit: float, winner: str | None) -> str:
        return "no limit" if winner is None else f"{limit:.4g}, then {winner}"

    return [["criterion", "weight", "down to", "up to"]] + [
        [
            each.criterion,
            f"{each.weight:.4g}",
            side(each.low, each.winner_below),
            side(each.high, each.winner_above),
        ]
        for each in ranking.sensitivity
    ]


def _table_facts(table: ZTable) -> dict[str, str]:
    """What was understood of a file."""
    facts = {"file": table._origin.file, **table._origin.details} if table._origin.file else {}
    facts["size"] = f"{count(len(table), 'row')} × {count(table.shape[1], 'attribute')}"
    facts["attributes"] = listing(table.attributes, most=20)
    blanks = np.argwhere(np.isnan(table.values))
    shown = listing((f"{table.names[row]}: {table.attributes[k]}" for row, k in blanks[:4]), most=4)
    facts["missing cells"] = (
        f"{len(blanks):,} ({shown}{', …' * (len(blanks) > 4)})" if len(blanks) else "0"
    )
    is_outside = ((table.values < 0) | (table.values > 1)).any(axis=0)
    if outside := [table.attributes[k] for k in np.flatnonzero(is_outside)]:
        facts["outside [0, 1]"] = listing(outside)
    return facts


def _match(match: Match) -> str:
    blocks = [aligned(decision_rows(match), right=(2, 4, 5))]
    is_small = len(match) <= MOST_MATRIX_ROWS and match._width <= MOST_MATRIX_COLUMNS
    if is_small and match._width == len(match.references):
        blocks.append(f"{scores_title(match)}:\n{matrix_text(match)}")
    elif match._width > 2 and "top" in match.settings:
        rows = [
            [sample, str(place + 1), match.references[index], score_text(match, row, place)]
            for row, sample in enumerate(match.samples)
            for place, index in enumerate(match.indices[row])
        ]
        blocks.append(aligned([["sample", "rank", "reference", "score"], *rows], right=(1, 3)))
    return "\n\n".join(blocks)


def _margin(match: Match, row: int) -> str:
    (first, second), (log_first, log_second) = match._scores[row, :2], match._log_scores[row, :2]
    has_logs = log_first > log_second
    return format_score(
        first - second,
        log_first + math.log(-math.expm1(log_second - log_first)) if has_logs else math.nan,
    )


def _table(table: ZTable) -> str:
    attributes = table.attributes[:_FIRST_ATTRIBUTES]
    rows = [["", *attributes]]
    for row, name in enumerate(table.names[:_FIRST_ROWS]):
        cells = zip(table.values[row, : len(attributes)], table.reliabilities[row], strict=False)
        rows.append(
            [name, *("blank" if math.isnan(a) else f"({a:.6g}, {b:.4g})" for a, b in cells)]
        )
    for setting, said in table._settings.rows(attributes).items():
        rows.append(
            [
                setting,
                *(f"{cell:.4g}" if isinstance(cell, float) else str(cell or "") for cell in said),
            ]
        )
    facts = aligned([[name, text] for name, text in _table_facts(table).items()])
    first = aligned([[shorten(cell, 40) for cell in row] for row in rows])
    return f"{facts}\n\nThe first rows, as (value, reliability):\n{first}"
