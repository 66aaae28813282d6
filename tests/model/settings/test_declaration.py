"""One declaration takes a setting to the file, the options, the API, the form and the pages."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import settings_of, with_settings
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.study import DECLARED_SECTIONS
from pitviz.support.errors import InputError
from tests.cli.models import write_section

CHECKOUT = Path(__file__).parents[3]
DECLARATION = """\
    tax_rate: float = setting(0.0, kinds.SHARE, "Tax rate", "The state takes this.", form="Taxes")

    def __post_init__"""
EVERYWHERE = """
import json, runpy
from pathlib import Path
import pypdf
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QLabel
import pitviz
from pitviz.cli import main
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.settings_form import SettingsForm, forms_of

main("solve section.csv --factors 0.5,1 --tax-rate 0.31 --out a.pitviz --out a.pdf".split())
pitviz.solve("a.pitviz").save("b.pitviz")
pitviz.solve("section.csv", settings={"plan": {"tax_rate": 0.27}}).save("c.pitviz")
application, parent = QApplication([]), QObject()
workspace = Workspace(parent)
form = forms_of(workspace, None, "plan", SettingsForm)["Taxes"]
form.texts["tax_rate"].setText("23")
form.texts["tax_rate"].editingFinished.emit()
for worker in workspace.workers:
    worker.close()
print(json.dumps({
    "reopened": Path("b.pitviz").read_text(),
    "api": Path("c.pitviz").read_text(),
    "report": " ".join(" ".join(p.extract_text() for p in pypdf.PdfReader("a.pdf").pages).split()),
    "labels": [label.text() for label in form.findChildren(QLabel)],
    "unit": form.texts["tax_rate"].unit,
    "typed": workspace.study.plan.tax_rate,
    "manual": runpy.run_path("settings_page.py")["page_text"](),
    "refusal": main("solve section.csv --tax-rate 31".split()),
}))
"""


@pytest.mark.skipif(sys.platform == "linux" and "DISPLAY" not in os.environ, reason="No display")
def test_a_new_setting_is_one_declaration(tmp_path):
    for folder in ("pitviz", "resources"):
        shutil.copytree(CHECKOUT / folder, tmp_path / folder)
    shutil.copy(CHECKOUT / "scripts" / "settings_page.py", tmp_path)
    write_section(tmp_path / "section.csv")
    plan = tmp_path / "pitviz" / "model" / "settings" / "plan.py"
    source = plan.read_text("utf-8").replace("    def __post_init__", DECLARATION)
    plan.write_text(source, "utf-8")
    done = subprocess.run(
        [sys.executable, "-c", EVERYWHERE], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout.splitlines()[-1])
    assert "[plan]\ntax_rate = 0.31" in found["reopened"]
    assert "[plan]\ntax_rate = 0.27" in found["api"]
    assert "Tax rate 31 %" in found["report"]
    assert ("Tax rate" in found["labels"], found["unit"], found["typed"]) == (True, "%", 0.23)
    assert "| `tax_rate` | `--tax-rate SHARE` | The state takes this." in found["manual"]
    assert found["refusal"] == 2
    assert "31 is not possible for the tax rate" in done.stderr


def test_the_settings_page_of_the_manual_is_current():
    script = runpy.run_path(str(CHECKOUT / "scripts" / "settings_page.py"))
    assert script["PAGE"].read_text("utf-8") == script["page_text"](), "Run settings_page.py"


@pytest.mark.parametrize("section", DECLARED_SECTIONS.values())
def test_settings_refer_only_to_their_own_section_and_help_in_sentences(section):
    settings = settings_of(section)
    for declared in settings.values():
        assert {*declared.needs, *declared.replaces} <= settings.keys() - {declared.name}
        assert declared.help[0].isupper() and declared.help.endswith(".")


def test_a_setting_clears_those_that_it_replaces_unless_it_is_empty():
    proposed = Plan(pushback_count=4, capital=7.0)
    assert with_settings(proposed, pushbacks=(5, 2)) == Plan(pushbacks=(2, 5), capital=7.0)
    assert with_settings(proposed, pushbacks=()) == proposed
    assert with_settings(Risk(noise=0.3), files=("a.csv",)) == Risk(files=("a.csv",))


@pytest.mark.parametrize(
    ("kind", "value"),
    [
        (kinds.TONNES, 12_345_678.9),
        (kinds.TONNES_BY_PERIOD, (950.0, 5e6, 10.5e6)),
        (kinds.SHELL_NUMBERS, (3, 11)),
        (kinds.PRICE_FACTORS, (0.7, 0.8, 0.9, 1.0)),
        (kinds.PRICE_FACTORS, (1.0, 0.9, 0.8, 0.7)),
        (kinds.PRICE_FACTORS, (1.0, 1.0, 1.0, 1.0)),
        (kinds.COLUMNS, ("au 1", "au_*")),
        (kinds.WHOLE, 2**32),
    ],
)
def test_what_a_form_shows_reads_back_the_same(kind, value):
    assert kind.parse(kind.write(value)) == value


@pytest.mark.parametrize("section", DECLARED_SECTIONS.values())
@pytest.mark.parametrize("number", [float("nan"), float("inf"), -float("inf")])
def test_no_number_may_be_infinite_or_missing(section, number):
    for name, declared in settings_of(section).items():
        if isinstance(declared.kind, kinds.Number):
            with pytest.raises(InputError, match=declared.noun):
                section(**{name: number})
