"""The manual is read from docs/, can be searched, and has a place for every topic."""

import importlib
import pkgutil

import pytest
from PySide6.QtWidgets import QDialog

import pitviz.gui
from pitviz.gui.help import manual, topics
from pitviz.gui.help.search import SearchIndex
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.study import DECLARED_SECTIONS
from tests.test_docs import CHECKOUT, anchors_in


def addresses():
    pages = manual.page_names()
    return {*pages, *(part.address for name in pages for part in manual.read_page(name).sections)}


def subclasses(kind):
    return [each for child in kind.__subclasses__() for each in (child, *subclasses(child))]


@pytest.fixture(scope="module")
def index():
    index = SearchIndex()
    yield index
    index.close()


def test_the_contents_list_every_page_of_docs_once():
    listed = [name for names in manual.contents().values() for name in names]
    pages = [path.relative_to(CHECKOUT / "docs") for path in (CHECKOUT / "docs").rglob("*.md")]
    assert sorted(listed) == sorted(page.as_posix() for page in pages)
    assert manual.contents()["Guide"][:2] == ["guide/install.md", "guide/first-pit.md"]


def test_every_heading_has_githubs_anchor_and_every_link_stays_in_the_manual():
    known = addresses()
    for name in manual.page_names():
        page = manual.read_page(name)
        anchors = {section.address.partition("#")[2] for section in page.sections}
        assert anchors == anchors_in((CHECKOUT / "docs" / name).read_text("utf-8"))
        assert [address for _, address in page.links if address not in known] == [], name
        assert "&lt;!--" not in page.html


def test_every_topic_exists():
    tables = (topics.TABS, topics.PAGES, topics.FORMS, topics.SETTINGS, topics.WIDGETS)
    targets = {target for table in (*tables, topics.QUESTIONS) for target in table.values()}
    assert (targets | {topics.DEFAULT}) - addresses() == set()


def test_every_declared_setting_has_a_topic():
    settings = [each for part in DECLARED_SECTIONS.values() for each in settings_of(part).values()]
    assert {setting.form for setting in settings} == set(topics.FORMS)
    assert set(topics.SETTINGS) <= {setting.name for setting in settings}


def test_every_dialog_has_a_topic():
    for module in pkgutil.walk_packages(pitviz.gui.__path__, "pitviz.gui."):
        importlib.import_module(module.name)
    ours = {kind.__name__ for kind in subclasses(QDialog) if kind.__module__.startswith("pitviz")}
    assert "ZoneDialog" in ours and ours - set(topics.WIDGETS) == set()


@pytest.mark.parametrize(
    ("query", "address"),
    [
        ("lease", "guide/limit-the-pit.md#keep-the-pit-inside-a-lease-or-out-of-an-area"),
        ("How do I add a topography?", "guide/set-the-ground.md#add-a-topography"),
        ("recovering crashes", "guide/save-and-share.md#recover-after-a-crash"),
        ("test the sensitivi", topics.PAGES["Sensitivity"]),
        ("EXIT CODES", "reference/command-line.md#exit-codes"),
    ],
)
def test_the_best_hit_is_the_section_about_the_words(index, query, address):
    assert index.find(query)[0].address == address


def test_words_in_tables_and_in_code_are_found(index):
    assert "reference/settings.md#pushbacks" in [
        hit.address for hit in index.find("min_pushback_tonnage")
    ]
    assert "guide/set-the-ground.md#on-the-command-line" in [
        hit.address for hit in index.find("--fill-density 2.4")
    ]


@pytest.mark.parametrize("query", ["", " ", '"', "*", "(", "zzqx AND", 'zzqx" OR', "礦山", "_-"])
def test_what_is_typed_is_never_taken_for_the_syntax_of_a_query(index, query):
    assert index.find(query) == []
