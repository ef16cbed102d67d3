"""The diagnosis example of Deng and Deng (arXiv:2104.05190, section VI), and plain slow scores."""

import csv
import math

import numpy as np

import qzn

ATTRIBUTES = ["cough", "temperature", "headache", "chest pain"]
PATIENTS = qzn.ZTable(
    [[0.35, 0.43, 0.12, 0.61], [0.26, 0.49, 0.43, 0.36], [0.68, 0.73, 0.12, 0.08]],
    [[0.77, 0.38, 0.84, 0.83], [0.33, 0.81, 0.72, 0.28], [0.82, 0.89, 0.86, 0.61]],
    names=["Alice", "Bob", "Charlie"],
    attributes=ATTRIBUTES,
)
DIAGNOSES = qzn.ZTable(
    [
        [0.41, 0.43, 0.37, 0.12],
        [0.84, 0.86, 0.21, 0.15],
        [0.25, 0.32, 0.69, 0.38],
        [0.18, 0.24, 0.14, 0.79],
    ],
    [
        [0.83, 0.87, 0.81, 0.82],
        [0.95, 0.92, 0.87, 0.85],
        [0.91, 0.96, 0.89, 0.92],
        [0.81, 0.87, 0.84, 0.85],
    ],
    names=["Stomach problem", "Viral fever", "Malaria", "Typhoid"],
    attributes=ATTRIBUTES,
)
PUBLISHED = {
    "qzn": [
        [0.5046, 0.2632, 0.3366, 0.6434],
        [0.4382, 0.1768, 0.2708, 0.3198],
        [0.7194, 0.8146, 0.3282, 0.252],
    ],
    "qfs": [
        [0.6554, 0.4514, 0.603, 0.8792],
        [0.883, 0.4908, 0.9044, 0.6572],
        [0.7474, 0.9112, 0.3896, 0.279],
    ],
    "zn": [
        [-0.8524, -0.3361, -0.4371, 0.9198],
        [0.5588, 0.1624, 0.4158, -0.4643],
        [0.7928, 0.9915, -0.6616, -0.5285],
    ],
}
EXACT = {
    "qzn": [
        [0.488208720987, 0.275905205789, 0.32998023555, 0.651972951575],
        [0.455336478993, 0.169636044605, 0.284182932294, 0.330840234222],
        [0.717768355261, 0.805555301955, 0.316410135595, 0.248703661449],
    ],
    "qfs": [
        [0.666732953918, 0.450640397806, 0.606121369145, 0.88662115932],
        [0.88851262379, 0.490961617035, 0.902875854405, 0.668545630814],
        [0.763732705758, 0.913744346914, 0.383745001905, 0.26928601204],
    ],
    "zn": [
        [-0.852423182138, -0.336143234301, -0.437088310782, 0.919747501347],
        [0.558774951648, 0.162405370777, 0.415824094601, -0.464319884731],
        [0.792774435829, 0.991494503278, -0.661626498499, -0.528497144727],
    ],
    "discounted": [
        [0.767987229268, 0.627547316701, 0.703656595161, 0.936451357899],
        [0.969834190542, 0.747938150032, 0.933547195864, 0.848689777283],
        [0.826273087196, 0.934775815719, 0.501745307371, 0.491830277683],
    ],
}
DECISIONS = {
    "qzn": ["Typhoid", "Stomach problem", "Viral fever"],
    "zn": ["Typhoid", "Stomach problem", "Viral fever"],
    "qfs": ["Typhoid", "Malaria", "Viral fever"],
    "discounted": ["Typhoid", "Stomach problem", "Viral fever"],
}


def plain_log_scores(samples, references, method="qzn", weights=None):
    """The formulas as the documentation states them, with none of qzn's code."""

    def f(x, y):
        return (np.sqrt(x * y) + np.sqrt((1 - x) * (1 - y))) ** 2

    weights = np.ones(samples.shape[1]) if weights is None else np.asarray(weights, float)
    c, d = references.values, references.reliabilities
    rows = []
    for a, b in zip(samples.values, samples.reliabilities, strict=True):
        factors = {
            "qzn": f(a, c) * f(b, d),
            "qfs": f(a, c),
            "discounted": (1 - b * d) + b * d * f(a, c),
        }[method]
        with np.errstate(divide="ignore"):
            rows.append(np.log(np.where(np.isnan(factors) | (weights == 0), 1, factors)) @ weights)
    return np.array(rows)


def random_table(rng, rows, attributes, choices=None):
    shape = 2, rows, attributes
    return qzn.ZTable(*(rng.random(shape) if choices is None else rng.choice(choices, shape)))


def noisy_copies(rng, references, picks, sigma):
    halves = np.stack([references.values[picks], references.reliabilities[picks]])
    return qzn.ZTable(*np.clip(halves + rng.normal(0, sigma, halves.shape), 0, 1))


def cells(table=PATIENTS):
    """(name, [(value, reliability), ...]) for each row."""
    halves = zip(table.names, table.values.tolist(), table.reliabilities.tolist(), strict=True)
    return [(name, list(zip(a, b, strict=True))) for name, a, b in halves]


def pair_rows(form="({}, {})", table=PATIENTS):
    return [["patient", *table.attributes]] + [
        [name, *(form.format(*pair) for pair in pairs)] for name, pairs in cells(table)
    ]


def column_rows(value="{}", reliability="{}_reliability"):
    header = [form.format(name) for name in ATTRIBUTES for form in (value, reliability)]
    return [["patient", *header]] + [[name, *np.ravel(pairs).tolist()] for name, pairs in cells()]


def half_rows(half):
    return [["patient", *ATTRIBUTES]] + [
        [name, *(pair[half] for pair in pairs)] for name, pairs in cells()
    ]


def write_rows(path, rows, *, encoding="utf-8", **dialect):
    with open(path, "w", newline="", encoding=encoding) as stream:  # noqa: PTH123
        csv.writer(stream, **dialect).writerows(rows)
    return path


def write_book(path, **sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def assert_patients(table):
    assert table.names == PATIENTS.names
    assert math.prod(table.shape) == 12
    np.testing.assert_allclose(qzn.similarity(table, DIAGNOSES), EXACT["qzn"], atol=1e-11)
