"""A small study with a final shell, pushbacks and a mining width, and its schedule and risk."""

import tomlkit

from tests import deposit

SETTINGS = {
    "slopes": {"dips": 40},
    "pit": {"factors": [0.3, 0.4, 0.6, 1.0, 1.6]},
    "economics": deposit.ECONOMICS,
    "plan": {
        "mining_capacity": 90_000,
        "processing_capacity": 45_000,
        "capital": 700_000,
        "fixed_cost": 110_000,
        "final_shell": 3,
        "pushbacks": [1],
        "min_mining_width": 20,
        "follow_pushbacks": True,
        "time_limit": 0.3,
    },
    "risk": {"prices": [0.3, 0.8, 1.0, 1.7]},
}


def write_study(folder, name="study.pitviz", **sections):
    """Write the model, a level topography and a study, with these sections over its own."""
    folder.mkdir(exist_ok=True)
    deposit.write(folder / "gold.csv")
    x, y, z = deposit.CORNER
    corners = (f"{x + east} {y + north} {z + 48}\n" for east in (-9, 140) for north in (-9, 140))
    (folder / "ground.xyz").write_text("".join(corners))
    tables = {"version": 1, "model": {"path": "gold.csv", "topography": "ground.xyz"}, **SETTINGS}
    for section, given in sections.items():
        tables[section] = {**tables.get(section, {}), **given}
    (folder / name).write_text(tomlkit.dumps(tables))
    return folder / name
