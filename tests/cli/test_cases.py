"""Small inputs of the kinds that real models have, against answers worked out by hand."""

import re
import tomllib
from functools import reduce
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("cases")
GROUPS = tomllib.loads(FOLDER.with_suffix(".toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "case", [case for cases in GROUPS.values() for case in cases], ids=lambda case: case["run"]
)
def test_a_case_gives_its_answer(cli, monkeypatch, case):
    monkeypatch.chdir(FOLDER)
    reply = cli(f"{case['run']} --json")
    if "says" in case:
        said = reply.err.replace(case["run"].split()[1], "")  # A file's name is no message.
        assert re.search(case["says"], said, re.IGNORECASE)
    for path, right in case.get("gives", {}).items():
        keys = [int(key) if key.isdigit() else key for key in path.split(".")]
        found = reduce(lambda part, key: part[key], keys, reply.json)
        assert found == pytest.approx(right, rel=case.get("within", 1e-6))
