"""Moves the camera smoothly, so that the eye keeps its place."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEasingCurve, QObject, QVariantAnimation

from pitviz.views.scene.camera import Pose

_MILLISECONDS = 600


class Flight(QObject):
    def __init__(self, parent: QObject, camera: Any, redraw: Callable[[bool], object]) -> None:
        """``redraw`` is told whether the camera is still moving."""
        super().__init__(parent)
        self._camera, self._redraw = camera, redraw
        self._ends = (Pose.of(camera),) * 2
        self._animation = QVariantAnimation(
            self, duration=_MILLISECONDS, startValue=0.0, endValue=1.0
        )
        self._animation.setEasingCurve(QEasingCurve.Type.InOutSine)
        self._animation.valueChanged.connect(self._step)

    @property
    def busy(self) -> bool:
        return self._animation.state() == QVariantAnimation.State.Running

    def to(self, aim: Callable[[], object]) -> None:
        """Fly to the pose that ``aim`` gives the camera when it is called."""
        self._animation.stop()
        start = Pose.of(self._camera)
        aim()
        self._ends = start, Pose.of(self._camera)
        start.take(self._camera)
        self._animation.start()

    def stop(self) -> None:
        if self.busy:
            self._animation.stop()
            self._redraw(False)

    def _step(self, share: float) -> None:
        self._ends[0].towards(self._ends[1], share).take(self._camera)
        self._redraw(share < 1)
