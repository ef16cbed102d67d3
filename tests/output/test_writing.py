import csv
import json
from pathlib import Path

import openpyxl
import pytest
from support import random_table, write_rows

import qzn

HOSTILE = ["=1+1", "[red]x[/red]", "\x1b[31mred", "@SUM(A1)", "$x^{$"]


@pytest.fixture
def hostile(folder):
    write_rows("h.csv", [["name", "x"], *([name, 0.1 + i / 5] for i, name in enumerate(HOSTILE))])
    return "match", "h.csv", "h.csv"


def test_the_terminal_obeys_nothing(cli, hostile):
    for format in ("table", "csv", "json"):
        printed = cli(*hostile, "--format", format).output
        assert "\x1b" not in printed
        assert "[red]x[/red]" in printed


def test_spreadsheets_get_no_formulas(cli, hostile):
    cli(*hostile, "--output", "o.csv")
    cli(*hostile, "--output", "o.xlsx")
    rows = list(csv.reader(Path("o.csv").read_text().splitlines()))
    assert rows[1][:2] == ["'=1+1"] * 2
    sheet = openpyxl.load_workbook("o.xlsx").active
    assert sheet["A2"].value == "=1+1"
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}


def test_scores_too_small_for_a_float_are_shown(cli, rng):
    samples, references = random_table(rng, 1, 3000), random_table(rng, 2, 3000)
    qzn.write(samples, "s.csv")
    qzn.write(references, "r.csv")
    log10 = qzn.similarity(samples, references, log=True).max() / 2.302585092994046
    shown = f"{10 ** (log10 % 1):.1f}e{int(log10 // 1)}"
    assert log10 < -400
    assert shown in cli("match", "s.csv", "r.csv").stdout
    assert shown in cli("match", "s.csv", "r.csv", "--format", "csv").stdout


def test_json_is_strict(cli, file):
    file("name,x\nyes,1\nno,0\n")
    printed = cli("match", "table.csv", "table.csv", "--format", "json").stdout
    matches = json.loads(printed, parse_constant=pytest.fail)["decisions"][0]["matches"]
    assert matches[1] == {"reference": "no", "score": 0, "log_score": None}


def test_nothing_is_written_over_an_input(cli, folder):
    before = (folder / "patients.csv").read_bytes()
    (folder / "link.csv").symlink_to("patients.csv")
    for target in ("./patients.csv", "link.csv"):
        assert (
            "overwrite"
            in cli("match", "patients.csv", "diagnoses.csv", "--output", target, code=2).stderr
        )
    with pytest.raises(qzn.InputError, match="overwrite"):
        qzn.write(qzn.rank(qzn.read("patients.csv")), "patients.csv")
    assert (folder / "patients.csv").read_bytes() == before
