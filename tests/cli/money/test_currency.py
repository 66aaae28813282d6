"""The currency and the products' names reach everything that a client reads."""

import json
import re
from pathlib import Path

import openpyxl
import pypdfium2
import pytest

from tests import deposit
from tests.study.kept.studies import write_study


def read_by_people(reply):
    """Return the text of the summary, and of the report, the workbook and the web page."""
    assert reply.code == 0, reply.err
    pages = pypdfium2.PdfDocument("out.pdf")
    cells = (cell for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet for cell in row)
    data = re.search(r"const data = (.*);", Path("out.html").read_text(encoding="utf-8"))[1]
    return [
        reply.out + reply.err,
        " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split()),
        " ".join(f"{cell.value} {cell.number_format}" for cell in cells),
        json.dumps(json.loads(data), ensure_ascii=False),
    ]


OUTS = "--out out.pdf --out out.xlsx --out out.html"


def test_no_dollar_is_left_with_a_schedule_and_a_risk_run(cli, tmp_path):
    write_study(tmp_path, risk={"capital": 650_000}, plan={"period_price_factors": [1.1, 1]})
    assert cli("schedule study.pitviz --out run.pitviz").code == 0
    named = "--currency € --product-name Au=Oro --metal-unit Au=kg"
    texts = read_by_people(cli(f"risk run.pitviz --frontier {named} {OUTS}"))
    for text in texts:
        assert "$" not in text and "€" in text and "Oro" in text and "Gold" not in text
    assert "its own capital of €650,000" in texts[1] and "Oro metal (kg)" in texts[2]


def test_a_column_of_values_takes_a_currency_with_a_dollar_in_it(cli, tmp_path):
    """Two dollars in one label would be set as mathematics, and be lost."""
    deposit.write_valued(tmp_path / "gold.csv")
    options = "--shells-by cost --factors 0,2,5 --currency US$"
    texts = read_by_people(cli(f"solve gold.csv {options} {OUTS}"))
    for text in texts:
        assert text.count("$") == text.count("US$") > 0
    assert "Added cost (US$ a tonne)" in texts[1]


@pytest.mark.parametrize("option", ["--product-name Gold", "--metal-unit Au=koz", "--currency 12"])
def test_a_bad_option_is_refused_in_a_line(cli, option):
    assert option[-2:] in cli(f"solve section.csv {option}").refusal()
