"""Reads the manual's Markdown pages as HTML, and as plain text to search."""

import posixpath
import re
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from pitviz.support.resources import shipped_folder

FOLDER = shipped_folder("docs")
HOME = "README.md"
SCHEME = "manual"

_COMMENT = re.compile(r"^<!--.*?-->", re.MULTILINE | re.DOTALL)
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
# Qt knows only a part of CSS. It pads a block of code, and rules a table, only in this form.
_FOR_QT = {
    "<table>": '<table class="data" width="99%" cellspacing="0" cellpadding="5">',
    "<pre>": '<table class="code" width="100%" cellspacing="0" cellpadding="8"><tr><td><pre>',
    "\n</code></pre>": "</code></pre></td></tr></table>",
}


class Section(NamedTuple):
    address: str  # such as "guide/export.md#export-the-blocks"
    heading: str
    level: int  # 1 for the page's title
    text: str


@dataclass(frozen=True)
class ManualPage:
    html: str
    sections: tuple[Section, ...]
    links: tuple[tuple[str, str], ...]  # each address that is linked to, after the heading above it

    @property
    def title(self) -> str:
        return self.sections[0].heading


@cache
def read_page(name: str) -> ManualPage:
    """Read a page, given its path within the manual."""
    tokens = _MARKDOWN.parse(_COMMENT.sub("", (FOLDER / name).read_text(encoding="utf-8")))
    sections: list[Section] = []
    links: list[tuple[str, str]] = []
    anchors: Counter[str] = Counter()
    for before, token in zip([tokens[0], *tokens], tokens, strict=False):
        text = _plain_text(token)
        if token.type == "inline" and before.type == "heading_open":
            anchor = _new_anchor(text, anchors)
            before.attrSet("id", anchor)
            sections.append(Section(f"{name}#{anchor}", text, int(before.tag[1]), ""))
        elif text:
            sections[-1] = sections[-1]._replace(text=f"{sections[-1].text} {text}".lstrip())
        links += [(sections[-1].heading, address) for address in _resolve_links(token, name)]
    _widen_prose(tokens)
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    for plain, styled in _FOR_QT.items():
        html = html.replace(plain, styled)
    return ManualPage(html, tuple(sections), tuple(links))


def contents() -> dict[str, list[str]]:
    """Return the pages under each heading of the manual's first page, in its order."""
    home = read_page(HOME)
    groups: dict[str, list[str]] = {home.title: [HOME]}
    # A page that is linked to twice is listed where it is linked to last.
    headings = {address.partition("#")[0]: heading for heading, address in home.links}
    for heading, address in home.links:
        name = address.partition("#")[0]
        if headings[name] == heading and name not in groups.setdefault(heading, []):
            groups[heading].append(name)
    return groups


def page_names() -> list[str]:
    return sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.md"))


def _plain_text(token: Token) -> str:
    if token.type != "inline":
        return " ".join(token.content.split())
    return "".join(" " if "break" in part.type else part.content for part in token.children or ())


def _new_anchor(heading: str, used: Counter[str]) -> str:
    """Return the anchor that GitHub gives a heading, so that one link serves in both places."""
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    used[anchor] += 1
    return anchor if used[anchor] == 1 else f"{anchor}-{used[anchor] - 1}"


def _widen_prose(tokens: list[Token]) -> None:
    """Give a wide table's wordiest column more room. Qt would share the room out evenly."""
    heads: list[Token] = []
    lengths: list[int] = []  # of each cell so far
    for token in tokens:
        if token.type == "table_open":
            heads, lengths = [], []
        elif token.type == "th_open":
            heads.append(token)
        elif token.type == "inline":
            lengths.append(len(token.content))
        elif token.type == "table_close" and len(heads) > 3:
            totals = [sum(lengths[at :: len(heads)]) for at in range(len(heads))]
            if max(totals) > sum(totals) / 2:
                heads[totals.index(max(totals))].attrSet("width", "40%")


def _resolve_links(token: Token, name: str) -> list[str]:
    """Make a token's links and pictures absolute, and return the addresses of its links."""
    addresses = []
    for part in token.children or ():
        key = {"link_open": "href", "image": "src"}.get(part.type)
        if key is None or (link := urlsplit(str(part.attrs[key]))).scheme:
            continue
        path = posixpath.join(posixpath.dirname(name), link.path) if link.path else name
        address = f"{posixpath.normpath(path)}#{link.fragment}".removesuffix("#")
        part.attrSet(key, f"{SCHEME}:/{address}")
        if part.type == "link_open":
            addresses.append(address)
    return addresses
