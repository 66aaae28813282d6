import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pitviz.support.errors import Cancelled
from pitviz.support.peak_memory import background_job, peak_bytes
from pitviz.support.progress import silent


def megabytes(count):
    return np.ones(count * 10**6, dtype=np.uint8)


def test_the_peak_is_the_most_held_at_once_whatever_was_measured_before():
    def work(progress):
        held = megabytes(3)
        megabytes(4)
        with ThreadPoolExecutor(1) as thread:
            thread.submit(megabytes, 8).result()
        return held

    assert peak_bytes(work, silent) == pytest.approx(11e6, rel=0.02)
    assert peak_bytes(lambda progress: megabytes(2), silent) == pytest.approx(2e6, rel=0.02)


def test_a_job_that_starts_meanwhile_goes_first_and_is_not_counted():
    events = []

    def job():
        with background_job():
            megabytes(30)
            events.append("job")

    other = threading.Thread(target=job)

    def work(progress):
        events.append("work")
        if len(events) == 1:
            other.start()
            while other.is_alive():
                progress("", None)
                time.sleep(0.001)
        megabytes(2)

    with background_job():
        assert peak_bytes(work, silent) == pytest.approx(2e6, rel=0.02)
    assert events == ["work", "job", "work"]


def test_a_cancel_ends_the_tracing():
    def cancel(task, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        peak_bytes(lambda progress: progress("", None), cancel)
    assert not tracemalloc.is_tracing()
