"""A PDF as its reader sees it."""

import re

import numpy as np
import pypdf
import pypdfium2

MARGIN = 54


class Printed:
    def __init__(self, path):
        self.pages, self.reader = list(pypdfium2.PdfDocument(path)), pypdf.PdfReader(path)
        # The lines of each page, without its footer.
        self.lines = [
            page.get_textpage().get_text_bounded(bottom=MARGIN - 6).splitlines()
            for page in self.pages
        ]
        self.texts = [" ".join(" ".join(lines).split()) for lines in self.lines]
        self.text = " ".join(self.texts)

    def ink(self, number):
        return np.asarray(self.pages[number].render().to_pil().convert("L")) < 245

    def fills(self):
        """Return how far down each page its ink reaches, as a share of the room for it."""
        bodies = (self.ink(at)[MARGIN : -MARGIN + 6] for at in range(len(self.pages)))
        return [np.flatnonzero(body.any(axis=1))[-1] / (len(body) - 6) for body in bodies]

    def bookmarks(self):
        """Return the page of each chapter's bookmark, from 1."""
        marks = (mark for mark in self.reader.outline if not isinstance(mark, list))
        return {m.title: self.reader.get_destination_page_number(m) + 1 for m in marks}

    def contents(self):
        """Return each entry of the contents, with its printed page and the page it links to."""
        entries, ids = {}, [page.indirect_reference.idnum for page in self.reader.pages]
        for sheet, page in zip(self.reader.pages, self.pages, strict=True):
            for link in (note.get_object() for note in sheet.get("/Annots", ())):
                words = page.get_textpage().get_text_bounded(*map(float, link["/Rect"]))
                name, number = re.fullmatch(r"(.*?)\s*(\d+)", words.strip()).groups()
                entries[name] = int(number), ids.index(link["/Dest"][0].idnum) + 1
        return entries

    def check_layout(self):
        """Check the margins, the fill of each page, and the contents against the pages."""
        for at in range(len(self.pages)):
            ink = self.ink(at)
            assert not ink[:, : MARGIN - 3].any() and not ink[:, -MARGIN + 3 :].any()
            assert not ink[: MARGIN - 3].any() and not ink[-MARGIN + 3 : -40].any()
        *others, last = self.fills()
        assert min(others, default=1) > 0.7 and last > 0.5
        marks = self.bookmarks()
        assert self.contents() == {name: (page, page) for name, page in marks.items()}
        for name, page in marks.items():
            *before, _ = self.lines[page - 1]  # A heading is never the last line of its page.
            assert any(line.partition(":")[0].strip() == name for line in before)
