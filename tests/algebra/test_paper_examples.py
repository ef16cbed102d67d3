"""Examples 4.1 to 4.7 of the paper."""

import numpy as np
import pytest

from qzn import QZN


def qubit(membership, first_turn, second_turn):
    return np.sqrt([membership, 1 - membership]) * np.exp(
        1j * np.pi * np.array([first_turn, second_turn])
    )


def four_kets(x, y, kets):
    state = np.zeros(8)
    state[kets] = np.sqrt([x * y, x * (1 - y), (1 - x) * y, (1 - x) * (1 - y)])
    return state


FIRST = QZN(qubit(0.3, 0.7, 1.5), qubit(0.6, 0.9, 0.3))
INTERSECTION, UNION = [0b110, 0b101, 0b011, 0b001], [0b000, 0b010, 0b100, 0b111]


def test_4_1_inclusion():
    second = QZN(qubit(0.4, 0.6, 0.2), qubit(0.7, 0.5, 0.4))
    assert FIRST.measure() == pytest.approx((0.3, 0.6))
    assert (second >= FIRST, second > FIRST, second <= FIRST) == (True, True, False)


def test_4_2_equality_ignores_phases():
    assert QZN(qubit(0.3, 0.6, 0.2), qubit(0.6, 0.5, 0.4)) == FIRST


def test_4_3_complement():
    z = ~QZN.from_z(0.3, 0.6)
    assert z.value.state_vector() == pytest.approx(np.sqrt([0.7, 0.3]))
    assert z.measure() == pytest.approx((0.7, 0.4))


def test_4_4_intersection(rng):
    x1, x2, y1, y2 = rng.random(4)
    z = QZN.from_z(x1, x2) & QZN.from_z(y1, y2)
    assert z.value.state_vector() == pytest.approx(four_kets(x1, y1, INTERSECTION))
    assert z.reliability.state_vector() == pytest.approx(four_kets(x2, y2, INTERSECTION))
    assert z.measure() == pytest.approx((x1 * y1, x2 * y2))


def test_4_5_union(rng):
    x1, x2, y1, y2 = rng.random(4)
    z = QZN.from_z(x1, x2) | QZN.from_z(y1, y2)
    assert z.value.state_vector() == pytest.approx(four_kets(x1, y1, UNION))
    assert z.reliability.state_vector() == pytest.approx(four_kets(x2, y2, UNION))
    assert z.measure() == pytest.approx((x1 + y1 - x1 * y1, x2 + y2 - x2 * y2))


def test_4_6_conversion():
    z = QZN.from_z(0.5, 0.75)
    assert [step.params[0] for step in z.circuit().data] == pytest.approx([np.pi / 2, np.pi / 3])
    assert z.reliability.state_vector() == pytest.approx(np.sqrt([0.75, 0.25]))


def test_4_7_combination(rng):
    x, y = rng.random(2)
    combined = QZN.from_z(x, y).combine()
    assert combined.state_vector() == pytest.approx(four_kets(x, y, INTERSECTION))
    assert (combined.measure(), (~combined).measure()) == pytest.approx((x * y, 1 - x * y))
