import numpy as np
import pytest

import qzn
from qzn import FuzzyNumber, ZNumber

VALUES = {"VL": (1, 1, 3), "L": (1, 3, 5), "M": (3, 5, 7), "H": (5, 7, 9), "VH": (7, 9, 9)}
SURENESS = {"RS": (0.1, 0.3, 0.5), "N": (0.3, 0.5, 0.7), "S": (0.5, 0.7, 0.9)}


@pytest.mark.parametrize(
    ("experts", "mean"),
    [("VL,S VL,N M,S VH,S", (2.48, 3.32, 4.51)), ("H,RS M,N L,RS M,S", (1.98, 3.30, 4.62))],
)
def test_kangs_conversion_meets_published_means(experts, mean):
    """Jafarzadeh et al. (2022), doi:10.1016/j.dss.2022.113731."""
    pairs = [expert.split(",") for expert in experts.split()]
    total = sum(ZNumber(VALUES[a], SURENESS[b]).to_fuzzy() for a, b in pairs)
    assert (total / 4).points == pytest.approx(mean, abs=0.006)


@pytest.mark.parametrize("points", [(1, 1, 3), (0, 1, 2, 7), (-3, 0, 0.5, 0.5)])
def test_centroid_equals_the_integral(points):
    number, x = FuzzyNumber(*points), np.linspace(points[0], points[-1], 200_001)
    assert number.centroid == pytest.approx(np.average(x, weights=number(x)), abs=1e-4)


def test_membership_functions():
    assert qzn.ramp([34, 38.5, 43], zero=35, one=42) == pytest.approx([0, 0.5, 1])
    assert qzn.ramp(36.75, zero=42, one=35) == pytest.approx(0.75)
    assert qzn.sigmoid(39, centre=38, width=1) == pytest.approx(1 / (1 + np.exp(-1)))
    assert qzn.gaussian(39, centre=38, width=1) == pytest.approx(np.exp(-0.5))
    assert np.isnan(FuzzyNumber(1, 2, 3)(np.nan))
