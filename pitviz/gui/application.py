"""Starts the Qt application and sets its look."""

import gc
import os
import signal
import sys
import traceback
from pathlib import Path

# This must be set before qtpy is imported, or qtpy may pick another Qt binding.
os.environ["QT_API"] = "pyside6"

from PySide6.QtCore import QStandardPaths
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from pitviz.gui.state.worker import explain
from pitviz.gui.widgets.icons import icon
from pitviz.gui.window import Window
from pitviz.model.settings.source import DEMO
from pitviz.support.heap import share_one_heap
from pitviz.views.style import palette


def run_application(path: str | None) -> int:
    application = QApplication(sys.argv[:1])
    prepare(application)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would not run Python's handler.
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    window = Window(Path(folder))

    def report(kind: object, error: BaseException, trace: object) -> None:
        traceback.print_exception(error)
        window.notice.warn(explain(error))

    sys.excepthook = report
    window.show_as_left()
    application.processEvents()  # Draw the window before reading takes the processor.
    window.start(path or DEMO)
    return application.exec()


def prepare(application: QApplication) -> None:
    """Tune the interpreter for a responsive window, and set the font and the icon."""
    # Python hands over the GIL every 5 ms, and the GUI thread needs it many times for one repaint.
    sys.setswitchinterval(0.0002)
    # The collector was held back during the imports. From here on it must free old results
    # promptly.
    gc.freeze()
    gc.set_threshold(700)
    gc.enable()
    share_one_heap()
    application.setApplicationName("pitviz")
    application.setStyle("Fusion")
    font = QFont(palette.typeface())
    font.setPixelSize(12)
    application.setFont(font)
    application.setWindowIcon(icon("terrain", "ore"))
