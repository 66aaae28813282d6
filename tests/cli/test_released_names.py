"""Every released option and JSON key is still there.

Some keys are the fields of internal classes, so a rename in the code could change them. When a
release adds an option or a key, add it to the lists beside this file, and never remove one.
"""

import re
from pathlib import Path

import pytest
import tomlkit

from tests import deposit

MODEL = "gold.csv --settings gold.toml"
COMMANDS = [
    f"solve {MODEL} --factors 0.2,0.3,1 --split-gaps --bound --audit --levels 1 --tolerance 0",
    f"solve {MODEL} --tonnage 50kt --cross-check dinic",
    f"schedule {MODEL} --factors 0.5,1 --pushback-count 1 --time-limit 0.2",
    f"risk {MODEL} --prices 0.8,1.2 --capital 1000 --frontier",
    "pattern",
]


def released(name):
    return set(Path(__file__).with_name(f"released_{name}.txt").read_text("utf-8").splitlines())


def key_paths(value, path=""):
    if isinstance(value, dict) and not path.endswith("resources"):
        for key, part in value.items():
            yield f"{path}.{key}"[1:]
            yield from key_paths(part, f"{path}.{key}")
    elif isinstance(value, list):
        for part in value:
            yield from key_paths(part, path)


def json_keys(cli, folder):
    deposit.write(folder / "gold.csv")
    zone = {"name": "Oxide", "dips": 35, "column": "Rock", "values": ["Oxide"]}
    settings = {"economics": deposit.ECONOMICS, "slopes": {"zone": [zone]}}
    (folder / "gold.toml").write_text(tomlkit.dumps(settings))
    return {key for line in COMMANDS for key in key_paths(cli(f"{line} --json").json)}


def options_of(cli, command):
    return set(re.findall(r"--[a-z][a-z-]+", cli(f"{command} --help").out))


def test_every_released_json_key_is_still_given(cli, tmp_path):
    assert not released("json_keys") - json_keys(cli, tmp_path)


@pytest.mark.parametrize("command", ["solve", "schedule", "risk", "pattern"])
def test_every_released_option_is_still_offered(cli, monkeypatch, command):
    monkeypatch.setenv("COLUMNS", "200")
    wanted = {line.split()[1] for line in released("options") if line.startswith(f"{command} ")}
    assert wanted and not wanted - options_of(cli, command)
