"""Time the real window, with whatever graphics this computer has."""

import gc
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.deposits import ROSES, deposit, zoned_deposit
from benchmarks.measuring import seconds_of, verdict
from setup.display import virtual_display

_EDITS = 200
_START = """
import os
from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QApplication
from pitviz.cli import main
def leave(*_):
    while not any(w.isExposed() for w in QApplication.topLevelWindows()):
        QApplication.processEvents()
    os._exit(0)
QStandardPaths.setTestModeEnabled(True)
QApplication.exec = leave
main([])
"""


class Driver:
    """Drives a window, and records how long its GUI thread is held."""

    def __init__(self, folder: Path) -> None:
        from PySide6.QtWidgets import QApplication

        from pitviz.gui.application import prepare
        from pitviz.gui.window import Window

        self.application = QApplication([])
        prepare(self.application)
        self.window: Any = Window(folder)
        self.workspace, self.display = self.window.workspace, self.window.display
        self.window.show()
        self.application.processEvents()  # The first painting is timed as part of the start.
        # ``held`` is the longest turn of the event loop in seconds, less the time spent drawing.
        self.held, self._drawing = 0.0, 0.0
        self.frames = 0
        drawn = self.window.view.plotter.render_window
        drawn.AddObserver("StartEvent", lambda *_: self._clock(-1))
        drawn.AddObserver("EndEvent", lambda *_: self._clock(1))

    def wait(self, condition: Callable[[], object]) -> None:
        while not condition():
            self._turn()
            time.sleep(0.001)

    def settle(self) -> None:
        for _ in range(2):  # A chart that comes into sight asks to be drawn, so wait twice.
            self.wait(lambda: not self.window.busy)
            self._turn()

    def open(self, name: str) -> None:
        from pitviz.gui.state.loaded_model import load
        from pitviz.support.progress import silent

        self.held = 0.0
        if name == "demo":
            self.window.start(name)
        else:
            # The largest model is only orbited, so it needs no shells.
            factors = () if "16" in name else self.workspace.study.factors
            study = replace(self.workspace.study, economics=None, factors=factors)
            self.workspace.open(study, load(study.source, silent, deposit(name)))
            if not factors:
                self.wait(lambda: self.workspace.is_current(self.display.frame.result))
                self.workspace.cancel()
                self.wait(lambda: self.workspace.solver.stopped)
        self.settle()

    def edit(self, dip: float) -> float:
        """Edit the dip, and return the seconds until the new pit has been drawn."""
        from pitviz.model.settings.slopes import Slopes

        return self.time_to_screen(partial(self.workspace.edit, slopes=Slopes(((0, dip),))))

    def time_to_screen(self, edit: Callable[[], object]) -> float:
        start = time.perf_counter()
        edit()
        self.wait(lambda: self.workspace.is_current(self.display.frame.result))
        self._turn()
        return time.perf_counter() - start

    def step(self, stop: int) -> float:
        """Move the slider, and return the seconds until that shell is ready to draw."""
        start, last, ends = time.perf_counter(), self.display.frame, []
        link = self.display.frame_ready.connect(lambda: ends.append(time.perf_counter()))
        self.window.slider.slider.setValue(stop)
        self.wait(lambda: self.display.frame is not last)
        self.display.disconnect(link)
        self.settle()
        return ends[0] - start

    def tour(self) -> float:
        """Open each page and edit a slope under it. Return the longest hold, in seconds."""
        self.held, pages = 0.0, self.window.pages
        for at, name in enumerate([*pages.names, "Shells"]):
            self._hold(partial(pages.open, name))
            self.settle()
            self.edit(42 + at % 2)
            self.settle()
        return self.held

    def orbit(self) -> float:
        """Turn the camera, and return the frames per second."""
        view = self.window.view
        view.set_moving(True)

        def turn() -> None:
            view.scene.pose = view.scene.pose._replace(azimuth=view.scene.pose.azimuth + 3)
            view.plotter.update()
            self.wait(lambda last=self.frames: self.frames > last)
            view.plotter.render_window.WaitForCompletion()

        seconds = statistics.median(seconds_of(turn) for _ in range(20))
        view.set_moving(False)
        return 1 / seconds

    def holdings(self) -> tuple[float, int, int]:
        """Return the megabytes, threads and actors, once the workers have given back memory."""
        import psutil

        from pitviz.gui.state.worker import REST_MS

        gc.collect()
        rested = time.perf_counter() + 2 * REST_MS / 1000
        self.wait(lambda: time.perf_counter() > rested)
        props = self.window.view.plotter.renderer.GetViewProps().GetNumberOfItems()
        return round(psutil.Process().memory_info().rss / 1e6), threading.active_count(), props

    def _turn(self) -> None:
        self._hold(self.application.processEvents)

    def _hold(self, work: Callable[[], object]) -> None:
        self._drawing = 0.0
        self.held = max(self.held, seconds_of(work) - self._drawing)

    def _clock(self, sign: int) -> None:
        self.frames += sign > 0
        self._drawing += sign * time.perf_counter()


def measure(folder: Path, repeats: int) -> None:
    driver = Driver(folder)
    for name, most, rate in (("demo", 0.4, 15), ("porphyry, 3 M", 2, 8), ("porphyry, 16 M", 0, 8)):
        driver.open(name)
        opening, frames = driver.held, driver.orbit()
        print(f"  {name}: orbit {frames:.1f} frames a second {verdict(frames >= rate, str(rate))}")
        if not most:
            continue
        edits, driver.held = [], 0.0
        for at in range(min(repeats, 3)):
            edits.append(driver.edit(44 - at))
            driver.settle()
        edit, step = statistics.median(edits), statistics.median(map(driver.step, range(3, 10)))
        print(f"    edit to screen {edit:.2f} s {verdict(edit <= most, f'{most} s')}")
        print(f"    slider step {1000 * step:.0f} ms {verdict(step <= 0.05, '50 ms')}")
        holds = {"in opening": opening, "in editing": driver.held}
        driver.display.dig(None)
        for when, held in (holds | {"on any page": driver.tour()}).items():
            print(f"    thread held {when} {1000 * held:.0f} ms {verdict(held <= 0.1, '100 ms')}")
        if name == "demo":
            _orbit_shells(driver)
            for at in range(1, _EDITS + 1):
                driver.edit(44.5 + at % 7)
                if at in (20, _EDITS // 2, _EDITS):
                    driver.settle()
                    print(f"    after {at} edits: MB, threads and actors {driver.holdings()}")
    driver.window.abandon()


def measure_zones(folder: Path, repeats: int) -> None:
    """Time the edits of a study that has a slope zone for each rock type."""
    from benchmarks.pits import priced
    from pitviz.gui.state.loaded_model import load
    from pitviz.model.settings.slopes import Slopes, Zone
    from pitviz.support.progress import silent

    driver = Driver(folder)
    workspace = driver.workspace
    driver.open("demo")
    rocks = zip(workspace.result.model.columns["rock"].names, ROSES.values(), strict=True)
    workspace.edit(slopes=Slopes(zones=tuple(Zone(n, rose, "rock", (n,)) for n, rose in rocks)))
    _edit_zones(driver, "demo", 0.5, repeats)
    model, slopes = zoned_deposit("porphyry, 3 M")
    model, study = priced(model)
    study = replace(workspace.study, slopes=slopes, economics=study.economics)
    workspace.open(study, load(study.source, silent, model))
    _edit_zones(driver, "porphyry, 3 M", 2, repeats)
    driver.window.abandon()


def _edit_zones(driver: Driver, name: str, most: float, repeats: int) -> None:
    workspace, panel = driver.workspace, driver.window.slopes
    driver.settle()
    panel.zones.choice.setCurrentIndex(3)
    panel.zones.choice.activated.emit(3)

    def drag() -> None:
        (azimuth, dip), *others = panel.rose.rose.pairs
        panel.rose.dragged.emit(((azimuth, dip - 1), *others))

    def reprice() -> None:
        economics = workspace.study.economics
        products = tuple(replace(p, price=p.price * 1.02) for p in economics.products)
        workspace.edit(economics=replace(economics, products=products))

    for what, edit in (("a zone's handle", drag), ("a price", reprice)):
        times = []
        for _ in range(repeats):
            times.append(driver.time_to_screen(edit))
            driver.settle()
        seconds = statistics.median(times)
        met = verdict(seconds <= most, f"{most} s")
        print(f"  {name}, with zones: {what} to screen {seconds:.2f} s {met}")


def _orbit_shells(driver: Driver) -> None:
    before = driver.display.layers
    for style in ("wedge", "translucent", "exploded"):
        styles = {other: other == style for other in ("translucent", "exploded")}
        driver.display.change(shells=True, cutaway=False, **styles)
        driver.settle()
        count, frames = len(driver.display.ticked("shells")), driver.orbit()
        met = verdict(frames >= 10 and count >= 5, "10")
        print(f"    {count} shells, {style}: orbit {frames:.1f} frames a second {met}")
    driver.display.change(**vars(before))
    driver.settle()


def benchmark_window(data: Path, repeats: int) -> None:
    print("\nThe window, at 1366 x 700")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder, virtual_display():
        small = Path(folder, "small.csv")
        small.write_text("x,y,z,value\n5,5,15,-1\n15,5,15,-1\n5,5,5,9\n15,5,5,-1\n")
        for what, arguments, most in (
            ("window up", ["-c", _START], 3),
            ("small solve", ["-m", "pitviz", "solve", str(small)], 1.5),
        ):

            def start(arguments: list[str] = arguments) -> None:
                subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

            start()  # The first start compiles the kernels.
            seconds = statistics.median(seconds_of(start) for _ in range(repeats))
            print(f"  {what} in {seconds:.2f} s {verdict(seconds <= most, f'{most} s')}")
        for job in ("measure", "measure_zones"):
            command = [sys.executable, "-u", "-m", __name__, job, f"{folder}/{job}", str(repeats)]
            subprocess.run(command, cwd=Path(__file__).parents[1], check=True)


if __name__ == "__main__":
    globals()[sys.argv[1]](Path(sys.argv[2]), int(sys.argv[3]))
