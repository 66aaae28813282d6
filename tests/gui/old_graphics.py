"""Uses the window in a process whose graphics are crippled, and prints what it saw as JSON."""

import json
import sys
import traceback
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from pitviz.export import format_of
from pitviz.gui.application import prepare
from pitviz.model.settings.presentation import SavedView
from tests.gui.user import LEFT, User, changed


def on_screen(user, widget):
    user.settle()
    image = widget.grab().toImage()
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    return pixels[..., :3].astype(int)


def colours(pixels):
    return len(np.unique(pixels.reshape(-1, 3), axis=0))


def use_the_view(user):
    window, canvas = user.window, user.window.view.plotter
    first, middle = on_screen(user, canvas), canvas.rect().center()
    azimuth = window.view.scene.pose.azimuth
    QTest.mouseClick(canvas, LEFT, pos=middle)
    user.settle()
    user.drag(canvas, middle, middle + QPoint(60, 0), middle + QPoint(120, 0))
    turned, height = on_screen(user, canvas), window.view.scene.pose.half_height
    user.turn_wheel(canvas)
    return {
        "colours": colours(first),
        "picked": window.picked.isVisible(),
        "turn": abs(window.view.scene.pose.azimuth - azimuth),
        "changed": changed(first, turned),
        "zoom": height / window.view.scene.pose.half_height,
    }


def refusals(user):
    window, said = user.window, []
    for act in (
        lambda: window.exporter.choose(format_of(Path("a.mp4"))),
        window.exporter.copy_picture,
        lambda: window.presenter.slideshow.start(user.workspace.result, [SavedView()]),
    ):
        window.notice.hide()
        act()
        said.append("" if user.dialogs() or window.isFullScreen() else user.notice)
    return said


def main(model, folder):
    application, faults = QApplication([]), []
    prepare(application)
    sys.excepthook = lambda *error: faults.append("".join(traceback.format_exception(*error)))
    moves = {name: getattr(QTest, name) for name in ("mouseRelease", "mouseMove", "keyClicks")}
    bot = SimpleNamespace(
        waitExposed=QTest.qWaitForWindowExposed,
        mousePress=QTest.mousePress,
        keyClick=QTest.keyClick,
        **moves,
    )
    user = User(bot, folder / "profile")
    window = user.window
    window.start(model)
    user.settle()
    user.type_dip("60")
    user.settle()
    labels = [label for label in window.view.findChildren(QLabel) if label.isVisible()]
    seen = {"value": user.pit.value, "message": " ".join(label.text() for label in labels)}
    seen |= use_the_view(user) if window.view.is_drawn else {"refusals": refusals(user)}
    seen["shells"] = len(window.pages.shells.table.rows)
    user.open_page("Section")
    seen["section colours"] = colours(on_screen(user, window.pages.section.chart))
    for name in ("pit.csv", "pit.glb", "pit.pitviz", "pit.png"):
        window.exporter.export(folder / name)
        user.settle()
    seen["notice"] = user.notice
    user.leave()
    print(json.dumps({**seen, "faults": faults}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
