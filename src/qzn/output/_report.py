"""The HTML report: one page that needs nothing else."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure

from qzn._base.errors import Caution, InputError
from qzn._base.files import PathLike, write_whole
from qzn._base.text import count, listing, printable
from qzn._version import __version__
from qzn.decide._comparison import Comparison
from qzn.decide._decisions import DECIDED, MOST_EXPLAINED, Match
from qzn.decide._explanation import Explanation
from qzn.decide._ranking import Ranking
from qzn.decide._result import Result
from qzn.output import _plots as plots, _terminal as terminal

MOST_LISTED = 20_000
_SHOWN_AT_FIRST = 100


def write_report(result: object, path: PathLike) -> None:
    if not isinstance(result, Result):
        raise InputError("A report shows a result, not a table. Write CSV, JSON, xlsx or Parquet.")
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda item: item if isinstance(item, Markup) else printable(str(item)),
    )
    source = resources.files("qzn.output").joinpath("report.html").read_text(encoding="utf-8")
    notices = [
        (_without_folders(each, result), isinstance(each, Caution)) for each in result.notices
    ]
    page = environment.from_string(source).render(
        {"table": None, "figure": None, "sensitivity": None, "explanations": []} | _content(result),
        shown_at_first=_SHOWN_AT_FIRST,
        warnings=[text for text, is_warning in notices if is_warning],
        notes=[text for text, is_warning in notices if not is_warning],
        inputs=[(Path(name).name, digest) for name, digest in result.inputs.items()],
        settings=[
            ("method", result.method),
            *((name, _setting(item)) for name, item in result.settings.items()),
        ],
        version=__version__,
    )
    with write_whole(path) as stream:
        stream.write(page.encode())


def _without_folders(notice: str, result: Result) -> str:
    """A page that is passed on has no use for its author's folders."""
    for path in result.inputs:
        notice = notice.replace(path, Path(path).name)
    return notice


def _content(result: Result) -> dict[str, Any]:
    if isinstance(result, Match):
        return _match(result)
    if isinstance(result, Comparison):
        differ, samples = ~np.array(result.agree), count(len(result.agree), "sample")
        return {
            "title": "Decisions by each method",
            "summary": f"The methods agree on {sum(result.agree):,} of {samples}.",
            "table": _listed(differ, lambda rows: terminal.comparison_rows(result, rows), ()),
        } | _details(next(iter(result.matches.values())))
    if isinstance(result, Ranking):
        rows = terminal.ranking_rows(result)
        height = 0.8 + 0.3 * min(len(result.alternatives), plots.MOST_ROWS)
        size = count(len(result.alternatives), "alternative")
        verb = "ranks first" if len(result.leaders) == 1 else "share first place"
        return {
            "title": "Ranking",
            "summary": f"{listing(result.leaders)} {verb} of {size}.",
            "table": {
                "header": rows[0],
                "rows": [(row, bool(row[-1])) for row in rows[1 : MOST_LISTED + 1]],
                "numeric": (0, 2),
                "total": len(rows) - 1,
            },
            "figure": {
                "title": "Scores",
                "caption": "Higher is better.",
                "svg": _svg(plots.plot_ranking, result, height),
            },
            "sensitivity": {
                "title": terminal.sensitivity_title(result),
                "rows": terminal.sensitivity_rows(result),
            },
        }
    if isinstance(result, Explanation):
        return {
            "title": "Explanation",
            "summary": "",
            "explanations": [_explained(result)],
            "why_caption": "",
        }
    raise InputError(f"There is no report for a {type(result).__name__}.")


def _match(match: Match) -> dict[str, Any]:
    tally = (f"{number:,} {status}" for status, number in Counter(match.status).most_common())
    summary = f"{count(len(match), 'sample')}: {', '.join(tally)}."
    if match.intervals is not None:
        summary += " Brackets hold 95% intervals, which cover shot noise only."
    return {
        "title": "Decisions",
        "summary": summary,
        "table": _listed(
            match._verdicts != DECIDED, lambda rows: terminal.decision_rows(match, rows), (2, 4, 5)
        ),
    } | _details(match)


def _details(match: Match) -> dict[str, Any]:
    rows, columns = plots.heat_map_cells(match)
    caption = "Darker is closer. Each sample's leaders are outlined."
    if len(rows) < len(match):
        caption += f" These are the {len(rows)} most doubtful of {count(len(match), 'sample')}."
    if len(columns) < len(match.references):
        caption += f" It shows {len(columns)} of {count(len(match.references), 'reference')}."
    found = (match._basis.explanation(row) for row in match._featured())
    lead = "logarithm of the ratio" if match._is_logarithmic else "difference"
    why = f"The bars add up to the {lead} of the two scores."
    if len(match) > MOST_EXPLAINED:
        why += f" These are the closest decisions, {MOST_EXPLAINED} at most."
    if match.intervals is not None:
        why += " They come from the exact scores, not from the shots."
    height = 0.7 + 0.32 * len(rows) + 0.7 * (len(columns) > plots.MOST_UPRIGHT)
    return {
        "figure": {
            "title": terminal.scores_title(match),
            "caption": caption,
            "svg": _svg(plots.plot_scores, match, height),
        },
        "explanations": [_explained(explanation) for explanation in found if explanation],
        "why_caption": why,
    }


def _listed(
    is_doubtful: np.ndarray,
    make_rows: Callable[[list[int]], terminal.Rows],
    numeric: tuple[int, ...],
) -> dict[str, Any]:
    """A long list puts the rows in doubt first."""
    is_long = len(is_doubtful) > _SHOWN_AT_FIRST
    order = (
        np.argsort(~is_doubtful, kind="stable")[:MOST_LISTED]
        if is_long
        else np.arange(len(is_doubtful))
    )
    header, *rows = make_rows(order.tolist())
    return {
        "header": header,
        "rows": list(zip(rows, is_doubtful[order], strict=True)),
        "numeric": numeric,
        "total": len(is_doubtful),
    }


def _explained(explanation: Explanation) -> dict[str, Any]:
    first, *others = explanation._sentences()
    height = 1.0 + 0.3 * len(explanation._bars()[0])
    svg = explanation.runner_up and _svg(plots.plot_explanation, explanation, height)
    return {"headline": first, "sentences": others, "svg": svg}


def _svg(plot: Callable[..., Any], result: Result, height: float) -> Markup:
    """A chart whose text stays text, escaped by Matplotlib and drawn with the reader's fonts."""
    style = {"svg.fonttype": "none", "svg.hashsalt": "qzn", "text.usetex": False, "font.size": 9}
    with matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure(figsize=(8.5, height), layout="constrained")
        plot(result, ax=figure.add_subplot())
        text = io.StringIO()
        figure.savefig(
            text, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"])
        )
    svg = text.getvalue()
    return Markup(re.sub(r' xmlns(:xlink)?="[^"]*"', "", svg[svg.index("<svg") :], count=2))


def _setting(item: object) -> str:
    if isinstance(item, Mapping):
        return (
            listing((f"{name}: {_setting(each)}" for name, each in item.items()), most=50) or "none"
        )
    if isinstance(item, list):
        is_range = bool(item) and isinstance(item[0], float)
        return (" to " if is_range else ", ").join(map(_setting, item)) or "none"
    return f"{item:.6g}" if isinstance(item, float) else str(item)
