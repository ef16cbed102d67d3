"""Decisions from assessments that carry their own reliability (Z-numbers).

The names below and those of `qzn.learn` are the whole public interface. Each is imported on first
use, so that a small job loads no Qiskit, Numba or Matplotlib.
"""

from typing import TYPE_CHECKING

from qzn._version import __version__ as __version__

if TYPE_CHECKING:
    from qzn._base.errors import (
        InputError as InputError,
        InputWarning as InputWarning,
        MissingExtraError as MissingExtraError,
    )
    from qzn.algebra._fidelity import fidelity as fidelity
    from qzn.algebra._fuzzy import (
        FuzzyNumber as FuzzyNumber,
        ZNumber as ZNumber,
        complement as complement,
        t_conorm as t_conorm,
        t_norm as t_norm,
    )
    from qzn.algebra._fuzzy_set import QuantumFuzzySet as QuantumFuzzySet
    from qzn.algebra._membership import gaussian as gaussian, ramp as ramp, sigmoid as sigmoid
    from qzn.algebra._qmf import QMF as QMF
    from qzn.algebra._qzn import QZN as QZN
    from qzn.decide._comparison import Comparison as Comparison
    from qzn.decide._decisions import Match as Match
    from qzn.decide._explain import explain as explain
    from qzn.decide._explanation import Explanation as Explanation
    from qzn.decide._match import circuit as circuit, match as match, similarity as similarity
    from qzn.decide._rank import rank as rank
    from qzn.decide._ranking import Ranking as Ranking
    from qzn.output._plots import (
        plot_explanation as plot_explanation,
        plot_ranking as plot_ranking,
        plot_scores as plot_scores,
    )
    from qzn.output._write import write as write
    from qzn.tables._read import read as read
    from qzn.tables._table import ZTable as ZTable
else:
    from qzn._base.lazy import lazy_names as _lazy_names

    __getattr__, __dir__, __all__ = _lazy_names(
        __name__,
        {
            "_base.errors": ["InputError", "InputWarning", "MissingExtraError"],
            "algebra._fidelity": ["fidelity"],
            "algebra._fuzzy": ["FuzzyNumber", "ZNumber", "complement", "t_conorm", "t_norm"],
            "algebra._fuzzy_set": ["QuantumFuzzySet"],
            "algebra._membership": ["gaussian", "ramp", "sigmoid"],
            "algebra._qmf": ["QMF"],
            "algebra._qzn": ["QZN"],
            "decide._comparison": ["Comparison"],
            "decide._decisions": ["Match"],
            "decide._explain": ["explain"],
            "decide._explanation": ["Explanation"],
            "decide._match": ["circuit", "match", "similarity"],
            "decide._rank": ["rank"],
            "decide._ranking": ["Ranking"],
            "output._plots": ["plot_explanation", "plot_ranking", "plot_scores"],
            "output._write": ["write"],
            "tables._read": ["read"],
            "tables._table": ["ZTable"],
        },
    )
