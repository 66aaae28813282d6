"""Pagination, tried on made-up documents and read back from the PDF."""

import random
import re
from collections import Counter

import pytest

from pitviz.export.report.legends import legend_strip
from pitviz.export.report.page_breaks import Strip
from pitviz.export.report.pdf_pages import Pages
from pitviz.support.progress import silent
from pitviz.views.scene.block_colours import Legend
from pitviz.views.tables.table_types import Heading, ResultTable
from pitviz.views.text.number_format import coordinate
from tests.export.report.printed import Printed


def saved(pages, folder):
    pages.save(folder / "r.pdf", "Title", "Footer")
    return Printed(folder / "r.pdf")


def add_picture(pages):
    def draw(place):
        place.canvas.rect(place.left, place.bottom, 100, place.height, fill=1)

    pages.add([Strip(draw, 260, shrink=75, stretch=90)])
    pages.caption("Caption")


@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize("seed", range(6))
def test_any_document_has_full_pages_true_contents_and_no_lone_rows(tmp_path, paper, seed):
    dice, pages, sizes = random.Random(seed), Pages(paper, silent), []
    pages.title("Title", ["Client"], None)
    add_picture(pages)
    pages.tiles([("Name", "Figure")] * 12)
    pages.contents()
    for chapter in "ABCDEFGHI":
        pages.chapter(f"Chapter {chapter}")
        for kind in dice.choices(["table", "facts", "picture", "text"], k=dice.randint(1, 3)):
            count, name = dice.choice([1, 2, 4, 7, 13, 30, 70]), f"t{len(sizes)}"
            rows = [(f"{name}r{at}", "1") for at in range(count)]
            if kind == "table":
                headings = [Heading(f"{name}head", "text"), Heading("Ore", "plain")]
                pages.table(ResultTable("", headings, rows))
            elif kind == "facts":
                pages.facts(rows)
            elif kind == "picture":
                add_picture(pages)
            else:
                pages.text("Some words. " * 3 * count)
            sizes.append((kind, count))
    printed = saved(pages, tmp_path)
    printed.check_layout()
    assert len(printed.contents()) == 9
    for at, (kind, count) in enumerate(sizes):
        on_pages = [len(re.findall(rf"\bt{at}r\d", text)) for text in printed.texts]
        if kind in ("table", "facts"):
            assert sum(on_pages) == count and min(filter(None, on_pages)) >= min(count, 3)
            runs_on = [text for text, n in zip(printed.texts, on_pages, strict=True) if n][1:]
            assert all(re.match(r"Chapter \w, continued", text) for text in runs_on)
        if kind == "table":
            assert [f"t{at}head" in text for text in printed.texts] == [n > 0 for n in on_pages]


def test_text_that_is_longer_than_a_page_runs_on_and_loses_no_word(tmp_path):
    pages, words = Pages("letter", silent), " ".join(f"w{at}" for at in range(2500))
    pages.chapter("Long")
    pages.facts([("Lease", words)])
    pages.items([words])
    pages.table(ResultTable("", [Heading("Name", "text")], [[words]]))
    found = Counter(re.findall(r"\bw\d+", saved(pages, tmp_path).text))
    assert found == dict.fromkeys(words.split(), 3)


def test_a_wide_table_is_shared_evenly_and_repeats_its_first_column(tmp_path):
    headings = [Heading(f"c{at}", "text") for at in range(6)]
    pages = Pages("a4", silent)
    pages.table(ResultTable("", headings, [["row", *["x" * 22] * 5]]))
    titles = [line.split() for line in saved(pages, tmp_path).lines[0] if line.startswith("c0")]
    assert titles == [["c0", "c1", "c2", "c3"], ["c0", "c4", "c5"]]


def test_every_legend_is_lettered_inside_the_margins(tmp_path):
    names = [[f"Zone {n}-{at} on the wall" for at in range(12)] for n in range(5)]
    legends = [Legend.of_names(f"Key {n}", dict.fromkeys(names[n], "red")) for n in range(5)]
    pages = Pages("a4", silent)
    pages.add([legend_strip(legends, pages.width)])
    printed = saved(pages, tmp_path)
    assert all(name in printed.text for own in names for name in own)
    assert printed.text.count("Key") == 5 and not printed.ink(0)[:, -50:].any()


def test_no_line_breaks_inside_a_coordinate(tmp_path):
    pages = Pages("a4", silent)
    pages.facts([("Lease", " ".join(coordinate(7_204_000 + at) for at in range(60)))])
    numbers = [re.findall(r"\d+", line) for line in saved(pages, tmp_path).lines[0]]
    assert len(numbers) > 5 and all(len(own) % 3 == 0 for own in numbers)
