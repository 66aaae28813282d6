"""Write the manual's page of settings from their declarations. Run it with the Python of .venv."""

from collections.abc import Iterator
from pathlib import Path

from pitviz.model.settings.declaration import Setting, settings_of
from pitviz.model.settings.plan import SCHEDULE
from pitviz.model.settings.study import DECLARED_SECTIONS

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "settings.md"

_INTRODUCTION = f"""\
<!-- scripts/settings_page.py writes this page. Edit the declarations, and run it again. -->

# Limit, range, plan, risk and design settings

Each setting has a field in the window, an option on the command line, and a key in one section of
a study. The Python API takes the same keys, as in `settings={{"plan": {{"fixed_cost": 8e6}}}}`.

- `solve`, `schedule`, `risk` and `design` all take the options of the limits and the ranges.
  `schedule` takes those of the plan, and so do `solve` and `design`, apart from those under
  {SCHEDULE}. Only `risk` takes those of the risk, and only `design` those of the design.
- The window shows shares in percent and money in millions. Options and studies give 0.1 for 10 %,
  and money in full.
- In a study, tonnes are plain numbers and lists have brackets, as in `[5e6, 10e6]`. The window and
  the options also take `15 Mt`, and a bare `15` is 15 t. In a list by period, the last amount holds
  for all later periods.
- In a model that has no tonnes, every amount of tonnes counts blocks. Lengths are in the model's
  own unit.
"""


def page_text() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    yield _INTRODUCTION.rstrip()
    for section, values in DECLARED_SECTIONS.items():
        yield f"\n## `[{section}]`"
        settings = settings_of(values).values()
        for form in dict.fromkeys(declared.form for declared in settings):
            yield f"\n### {form}\n"
            yield "| Setting | Key | Option | Meaning | Default |\n|---|---|---|---|---|"
            yield from (_row(declared) for declared in settings if declared.form == form)


def _row(declared: Setting) -> str:
    option = f"{declared.flag} {declared.kind.metavar}".strip().replace("|", r"\|")
    meaning = f"{declared.help} {declared.kind.hint}".strip().replace("*", r"\*")
    cells = declared.label, f"`{declared.name}`", f"`{option}`", meaning, declared.default_text
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")
