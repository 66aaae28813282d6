"""Exports that draw in 3D, on a computer whose OpenGL is old or missing."""

import os
import subprocess
import sys

import pypdf
import pytest
from PIL import Image

from tests import deposit

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It needs Mesa")

OLD = {"MESA_GL_VERSION_OVERRIDE": "3.0", "MESA_GLSL_VERSION_OVERRIDE": "130"}
OLDER = {"MESA_GL_VERSION_OVERRIDE": "2.1"}
CRASHING = {"MESA_GLSL_VERSION_OVERRIDE": "130"}  # With no display, OSMesa then crashes.


def solve(out, graphics):
    model = deposit.write_valued(out.with_name("gold.csv"))
    headless = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    return subprocess.run(
        [sys.executable, "-m", "pitviz", "solve", model, "--out", out],
        env=headless | graphics,
        capture_output=True,
        text=True,
        timeout=600,
    )


@pytest.mark.parametrize(
    ("name", "graphics"), [("p.png", OLD), ("p.mp4", OLDER), ("p.png", CRASHING)]
)
def test_a_picture_or_a_film_is_refused_with_what_to_do(tmp_path, name, graphics):
    done = solve(tmp_path / name, graphics)
    assert done.returncode == 2
    (said,) = done.stderr.splitlines()
    assert "no OpenGL 3.2" in said and "libosmesa6" in said
    assert [path.name for path in tmp_path.iterdir()] == ["gold.csv"]


def test_a_backend_that_cannot_draw_gives_way_to_one_that_can(tmp_path):
    done = solve(tmp_path / "p.png", {"VTK_DEFAULT_OPENGL_WINDOW": "vtkXOpenGLRenderWindow"})
    assert done.returncode == 0, done.stderr
    assert len(Image.open(tmp_path / "p.png").getcolors(1 << 24)) > 200


def test_a_report_is_written_without_its_views_and_says_so(tmp_path):
    done = solve(tmp_path / "r.pdf", OLDER)
    assert done.returncode == 0 and "r.pdf has no 3D views" in done.stderr
    pages = pypdf.PdfReader(tmp_path / "r.pdf").pages
    first, *rest = (" ".join(page.extract_text().split()) for page in pages)
    assert "The 3D views are left out" in first and not pages[0].images
    assert "Both sections pass" in " ".join(rest)
