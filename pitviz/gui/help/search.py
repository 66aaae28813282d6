"""Full-text search of the manual, with SQLite's index."""

import re
import sqlite3
from typing import NamedTuple

from pitviz.gui.help.manual import page_names, read_page

_MOST_HITS = 40
_MOST_WORDS = 20
_WORD = re.compile(r"[^\W_]+(?:[-_.+]\w+)*")  # such as "cut-off", "min_feed" or "ctrl+z"
_FILLERS = {"a", "an", "can", "do", "does", "how", "i", "is", "my", "the", "to", "what", "why"}
_START, _END = "\x02", "\x03"  # SQLite puts these around each word that it matched.
_MATCHED = re.compile(f"{_START}(.*?){_END}")
# The steps in the guide rank above the reference, and the developers' pages come last.
_WEIGHTS = {"guide": 1.3, "developers": 0.4}
_QUERY = f"""
    SELECT address, title, heading, snippet(sections, 3, '', '', '…', 16),
        highlight(sections, 2, '{_START}', '{_END}') || highlight(sections, 3, '{_START}', '{_END}')
    FROM sections WHERE sections MATCH ?
    ORDER BY bm25(sections, 0, 2, 8, 1) * weight LIMIT {_MOST_HITS}
"""


class Hit(NamedTuple):
    address: str
    title: str  # of the page
    heading: str
    excerpt: str
    words: frozenset[str]  # those that matched, as the section spells them


class SearchIndex:
    def __init__(self) -> None:
        self._database = sqlite3.connect(":memory:", check_same_thread=False)
        self._database.execute(
            "CREATE VIRTUAL TABLE sections USING "
            "fts5(address UNINDEXED, title, heading, text, weight UNINDEXED, tokenize=porter)"
        )
        self._words: set[str] = set()
        for name in page_names():
            page, weight = read_page(name), _WEIGHTS.get(name.partition("/")[0], 1.0)
            for section in page.sections:
                self._words.update(_WORD.findall(f"{section.heading} {section.text}".lower()))
            self._database.executemany(
                "INSERT INTO sections VALUES (?, ?, ?, ?, ?)",
                [(at.address, page.title, at.heading, at.text, weight) for at in page.sections],
            )

    def find(self, query: str, needs_every_word: bool = True) -> list[Hit]:
        """Return the sections that hold the words, best first. The last may be half typed."""
        typed = _WORD.findall(query.lower())[:_MOST_WORDS]
        if not (words := [word for word in typed if word not in _FILLERS] or typed):
            return []
        # SQLite's own prefixes would miss "optimiz", because it keeps only the stem "optim".
        endings = [] if words[-1] in self._words else self._starting_with(words[-1])
        last = " OR ".join(f'"{word}"' for word in (words[-1], *endings))
        terms = [*(f'"{word}"' for word in words[:-1]), f"({last})"]
        rows = self._database.execute(
            _QUERY, [(" AND " if needs_every_word else " OR ").join(terms)]
        )
        return [
            Hit(address, title, heading, excerpt, frozenset(_MATCHED.findall(marked)))
            for address, title, heading, excerpt, marked in rows
        ]

    def close(self) -> None:
        self._database.close()

    def _starting_with(self, start: str) -> list[str]:
        return sorted(word for word in self._words if word.startswith(start))[:_MOST_HITS]
