"""No message that can reach the window gives command-line advice."""

import ast
import re

import pytest

from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.study import DECLARED_SECTIONS
from pitviz.views.text.controls import CONTROLS, PHRASES, without_flags
from tests import messages

# The window runs none of these, or does not show what they say.
NOT_IN_THE_WINDOW = (
    "cli/",
    "api/",
    "planning/risk/cluster.py",
    "gui/__init__.py",
    "views/text/controls.py",
)
KEYS = [name for section in DECLARED_SECTIONS.values() for name in settings_of(section)]
ADVICE = re.compile(
    r"(?<![\w-])--[a-z7]|\bpitviz (solve|schedule|risk|design)\b|\bpip install\b"
    rf"|\[({'|'.join([*DECLARED_SECTIONS, 'model', 'slopes', 'economics', 'pit'])})\]"
    rf"|\b({'|'.join(key for key in KEYS if '_' in key)})\b"
)


def shown_sentences():
    return [
        (path, text)
        for path, tree in messages.modules().items()
        if not path.startswith(NOT_IN_THE_WINDOW)
        for text in messages.sentences(tree)
    ]


def test_every_flag_in_a_message_has_a_control_to_stand_for_it():
    advising = [(path, text) for path, text in shown_sentences() if ADVICE.search(text)]
    assert len(advising) > 40
    assert [found for found in advising if ADVICE.search(without_flags(found[1]))] == []


def test_the_window_and_the_tooltips_of_settings_name_no_flag_at_all():
    own = ("gui/", "views/", "model/settings/")
    assert [
        (path, text)
        for path, text in shown_sentences()
        if path.startswith(own) and ADVICE.search(text)
    ] == []


def test_every_phrase_that_is_reworded_is_still_in_use():
    texts = "\n".join(text for _, text in shown_sentences())
    assert [phrase for phrase in PHRASES if phrase not in texts] == []


def test_every_cure_goes_to_a_known_control():
    named = {
        node.value
        for call in messages.calls("GoTo")
        if not isinstance(call.args[0], ast.JoinedStr)
        for node in ast.walk(call)
        if isinstance(node, ast.Constant)
    }
    assert len(named) > 20 and named <= set(CONTROLS)


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Give its own (--fill-density).", 'Give its own ("Fill density" on the Model tab).'),
        (
            "Give --density in t/m³, or name the column with --density or --tonnes.",
            'Give "Default density" in the import settings, or name the column with "Density" or '
            '"Tonnes".',
        ),
        (
            "It holds 12 realisations: give --realisations 12.",
            'It holds 12 realisations: give 12 for "Realisations" in the import settings.',
        ),
        ("Say so (--value-per).", 'Say so ("A value is of" in the import settings).'),
        ("pit--grid.csv and --grid.csv are empty.", "pit--grid.csv and --grid.csv are empty."),
    ],
)
def test_a_flag_gives_way_to_its_control(message, shown):
    assert without_flags(message) == shown
