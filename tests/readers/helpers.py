"""Writing a small file and reading it back."""

import pytest

from pitviz.model.settings.source import Source
from pitviz.readers import read_model
from pitviz.readers.geometry.outlines import read_outlines
from pitviz.support.errors import InputError


def read(path, content=None, **settings):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_model(Source(str(path), **settings))


def refusal(path, content=None, **settings):
    """Return the message with which the file is refused, after checking that it is one line."""
    with pytest.raises(InputError) as caught:
        read(path, content, **settings)
    message = str(caught.value)
    assert len(message.splitlines()) == 1
    assert message.endswith(".")
    return message


def read_polygons(path):
    return read_outlines(path).polygons()
