import hashlib
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from support import DIAGNOSES, PATIENTS, random_table

import qzn

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NAMES = ["<script>document.title='x'</script>", "</svg><img src=x>", "$a_{$ & b"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [link for name, link in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.texts.append(data)


def hostile_report(path):
    table = qzn.ZTable(
        [[0.1, 0.5, 1], [0.5, 0.5, 0.2], [0.5, 0.5, 0.2]], names=NAMES, attributes=NAMES
    )
    qzn.write(qzn.match(table, table), path)


def assert_inert(text):
    page = Page(text)
    assert not {"script", "img", "link", "iframe"} & set(page.tags)
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert page.tags.count("svg") == 4
    assert page.texts.count(NAMES[1]) > 4  # in the table and in the charts


def test_users_text_stays_text(tmp_path):
    hostile_report(tmp_path / "r.html")
    assert_inert((tmp_path / "r.html").read_text())


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_in_chromium(tmp_path):
    hostile_report(tmp_path / "r.html")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync" + " --no-sandbox" * (os.geteuid() == 0)
    )

    def browse(action):
        page = (tmp_path / "r.html").as_uri()
        command = [
            CHROMIUM,
            *flags.split(),
            f"--user-data-dir={tmp_path / 'profile'}",
            action,
            page,
        ]
        return subprocess.run(command, capture_output=True, check=True, timeout=90).stdout.decode()

    document = browse("--dump-dom")
    assert_inert(document)
    assert "<title>Decisions · qzn</title>" in document
    browse(f"--print-to-pdf={tmp_path / 'r.pdf'}")
    assert 1 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "r.pdf").read_bytes())) <= 3


def test_it_says_how_it_was_made(cli):
    cli(
        "match",
        "patients.csv",
        "diagnoses.csv",
        "--backend",
        "sampled",
        "--seed",
        5,
        "--report",
        "r.html",
    )
    page = Path("r.html").read_text()
    digest = hashlib.sha256(Path("patients.csv").read_bytes()).hexdigest()
    for fact in (digest, qzn.__version__, "95% intervals", "inversion"):
        assert fact in page
    assert page.index("Typhoid") < page.index("<svg")


def test_a_ranking_names_its_winner_first(tmp_path):
    qzn.write(qzn.rank(PATIENTS), tmp_path / "r.html")
    assert "Charlie ranks first of 3 alternatives." in (tmp_path / "r.html").read_text()


def test_ten_thousand_samples_put_doubts_first(tmp_path, rng):
    values = random_table(rng, 10_000, 3).values.copy()
    values[9000] = float("nan")
    qzn.write(qzn.match(qzn.ZTable(values), random_table(rng, 30, 3)), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert page.index("<td>9001</td>") < page.index("<td>1</td>")
    assert len(page) < 3_000_000


@pytest.mark.parametrize("options", [(), ("--top", 1)])
def test_the_closest_decisions_are_the_ones_explained(cli, file, options):
    file("name,x\n" + "".join(f"s{i},{i / 100}\n" for i in range(50)), "samples.csv")
    file("name,x\nlower,0.1\nupper,0.9\n", "references.csv")
    cli("match", "samples.csv", "references.csv", "--report", "r.html", *options)
    page = Path("r.html").read_text()
    assert re.findall(r"<h3>s(\d+):", page) == [str(i) for i in range(49, 37, -1)]
    assert re.findall(r">s(\d+)</text>", page) == [str(i) for i in range(25, 50)]


def test_plots_draw_on_the_given_axes():
    scores, bars, ranks = Figure().subplots(3)
    explanation = qzn.explain(PATIENTS, DIAGNOSES, sample="Bob", trials=0)
    assert qzn.plot_scores(qzn.match(PATIENTS, DIAGNOSES), ax=scores) is scores
    assert "0.652" in [text.get_text() for text in scores.texts]
    qzn.plot_explanation(explanation, ax=bars)
    assert sum(bar.get_width() for bar in bars.patches) == pytest.approx(explanation.margin)
    qzn.plot_ranking(qzn.rank(PATIENTS), ax=ranks)
    assert ranks.get_yticklabels()[0].get_text() == "Charlie"
