"""The README and the manual point only at pages, headings and files that exist."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

CHECKOUT = Path(__file__).resolve().parents[1]
README = CHECKOUT / "README.md"
PAGES = [README, *sorted((CHECKOUT / "docs").rglob("*.md"))]

FENCED_CODE = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
QUOTED_CODE = re.compile(r"`[^`]+`")
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)")
HEADING = re.compile(r"^#+ +(.+)$", re.MULTILINE)
# A path of the repository starts at one of its top folders, or is its build file.
REPOSITORY_PATH = re.compile(
    r"(?<![\w./\\-])(?:(?:pitviz|tests|scripts|docs|resources|\.ci)/[\w./-]*|pyproject\.toml)"
)

each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(CHECKOUT).as_posix()
)


def anchors_in(text):
    """Return the anchors that GitHub gives to the headings. It numbers those that repeat."""
    anchors, seen = set(), Counter()
    for heading in HEADING.findall(FENCED_CODE.sub("", text)):
        anchor = re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")
        anchors.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
        seen[anchor] += 1
    return anchors


def relative_links_in(text):
    """Return the path and the anchor of each link or picture that is not on the web."""
    prose = QUOTED_CODE.sub("", FENCED_CODE.sub("", text))
    links = map(urlsplit, LINK.findall(prose))
    return [(unquote(link.path), unquote(link.fragment)) for link in links if not link.scheme]


def quoted_paths_in(text):
    code = FENCED_CODE.findall(text) + QUOTED_CODE.findall(FENCED_CODE.sub("", text))
    return [path.rstrip(".") for piece in code for path in REPOSITORY_PATH.findall(piece)]


def links_of(page):
    """Return the file and the anchor that each of a page's relative links leads to."""
    return [
        ((page.parent / path).resolve() if path else page, anchor)
        for path, anchor in relative_links_in(page.read_text("utf-8"))
    ]


def resolves(target, anchor):
    if not anchor:
        return target.exists()
    return target.is_file() and anchor in anchors_in(target.read_text("utf-8"))


@each_page
def test_every_link_leads_to_a_file_and_a_heading_that_exist(page):
    assert [link for link in links_of(page) if not resolves(*link)] == []


@each_page
def test_every_quoted_path_of_the_repository_exists(page):
    paths = quoted_paths_in(page.read_text("utf-8"))
    assert [path for path in paths if not (CHECKOUT / path).exists()] == []


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), [README]
    while waiting:
        page = waiting.pop()
        if page in PAGES and page not in reached:
            reached.add(page)
            waiting += [target for target, _ in links_of(page)]
    assert set(PAGES) - reached == set()


def test_the_checks_find_links_headings_and_paths_and_are_not_misled_by_code():
    text = (
        "# Air, gaps and `[edges]`\n"
        "## Limits\n"
        "## Limits\n"
        "See [a\npage](../a.md#b), [above](#limits), ![it](c.png) and [the web](https://a.test).\n"
        "Run `python scripts/run.py`, not tests/prose.py, `~/.cache/pitviz/kernels` or `[x](y)`.\n"
        "```\n# a comment\n.ci/run [x](z)\n```\n"
    )
    assert anchors_in(text) == {"air-gaps-and-edges", "limits", "limits-1"}
    assert relative_links_in(text) == [("../a.md", "b"), ("", "limits"), ("c.png", "")]
    assert quoted_paths_in(text) == [".ci/run", "scripts/run.py"]
