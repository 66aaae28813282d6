"""The window on a computer without OpenGL 3.2. Mesa reads its settings once for a process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import pitviz
from tests import deposit

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not os.environ.get("DISPLAY"), reason="It needs Mesa and a display"
)


def used_with(tmp_path, **graphics):
    model = deposit.write_valued(tmp_path / "gold.csv")
    done = subprocess.run(
        [sys.executable, "-m", "tests.gui.old_graphics", model, tmp_path],
        cwd=Path(__file__).parents[2],
        env={**os.environ, **graphics},
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert seen["faults"] == []
    assert seen["value"] == pytest.approx(pitviz.solve(model, slopes=60).pit.value)
    assert seen["shells"] == 21 and seen["section colours"] > 50
    assert all((tmp_path / f"pit.{kind}").stat().st_size for kind in ("csv", "glb", "pitviz"))
    return seen


def test_without_opengl_the_window_says_what_to_do_and_the_rest_works(tmp_path):
    seen = used_with(tmp_path, MESA_GL_VERSION_OVERRIDE="3.0", MESA_GLSL_VERSION_OVERRIDE="130")
    for said in (seen["message"], seen["notice"], *seen["refusals"]):
        assert "no OpenGL 3.2" in said and "Update the graphics driver" in said
    assert not (tmp_path / "pit.png").exists()


def test_a_display_without_opengl_gets_a_view_that_is_drawn_in_software(tmp_path):
    # As over a forwarded X display, Qt gets no context. Mesa can still draw off screen.
    seen = used_with(tmp_path, QT_XCB_GL_INTEGRATION="none", LIBGL_ALWAYS_INDIRECT="1")
    assert (seen["message"], seen["notice"]) == ("", "")
    assert seen["colours"] > 200 and seen["picked"]
    assert seen["turn"] > 10 and seen["changed"] > 0.05 and seen["zoom"] > 1.02
    assert len(Image.open(tmp_path / "pit.png").getcolors(1 << 24)) > 200
