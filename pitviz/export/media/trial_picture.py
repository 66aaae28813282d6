"""A program that draws a small picture off screen, and exits with 0 if it came out.

It imports nothing of pitviz, so that it starts fast. An argument names a library to load first.
"""

import ctypes
import re
import sys

LEAST_OPENGL = (3, 2)
_SIDE = 16  # pixels


def draws() -> bool:
    """Return whether a white square comes out in the middle of a hidden window."""
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  # It gives vtkRenderWindow its backends.
    from vtkmodules import vtkRenderingCore as rendering
    from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkUnsignedCharArray
    from vtkmodules.vtkFiltersSources import vtkPlaneSource

    vtkOutputWindow.GetInstance().SetDisplayModeToNever()  # On Windows it would open a window.
    window = rendering.vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    window.SetSize(_SIDE, _SIDE)
    if not window.SupportsOpenGL():
        return False
    window.Initialize()
    # OSMesa claims support whatever its version.
    version = re.search(r"OpenGL version string: *(\d+)\.(\d+)", window.ReportCapabilities())
    if version is None or (int(version[1]), int(version[2])) < LEAST_OPENGL:
        return False
    square, mapper, actor = vtkPlaneSource(), rendering.vtkPolyDataMapper(), rendering.vtkActor()
    mapper.SetInputConnection(square.GetOutputPort())
    actor.SetMapper(mapper)
    renderer, pixel, middle = rendering.vtkRenderer(), vtkUnsignedCharArray(), _SIDE // 2
    renderer.AddActor(actor)
    window.AddRenderer(renderer)
    window.Render()
    window.GetPixelData(middle, middle, middle, middle, 1, pixel, 0)
    return bool(pixel.GetValue(0) > 127)


if __name__ == "__main__":
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetErrorMode(0x0002)  # A crash then shows no dialog.
    for library in sys.argv[1:]:
        ctypes.CDLL(library)
    sys.exit(0 if draws() else 1)
