import threading
import time

import pytest

import orelab as ol
from orelab.core import progress
from orelab.core.chunks import run_chunks, thread_count


def test_chunks_come_back_in_order_from_threads_that_run_together():
    both = threading.Barrier(2, timeout=30)

    def work(rows):
        both.wait()
        return rows.start, rows.stop

    with ol.threads(2):
        assert run_chunks(work, 10, 3, "Test") == [(0, 3), (3, 6), (6, 9), (9, 10)]


def test_an_interrupt_cancels_the_chunks_that_have_not_started():
    started = []

    def work(rows):
        started.append(rows)
        time.sleep(0.01)
        raise KeyboardInterrupt

    with ol.threads(2), pytest.raises(KeyboardInterrupt):
        run_chunks(work, 5000, 1, "Test")
    assert len(started) < 5000


def test_the_environment_sets_the_threads(monkeypatch):
    monkeypatch.setenv("ORELAB_THREADS", "3")
    assert thread_count() == 3
    monkeypatch.setenv("ORELAB_THREADS", "many")
    with pytest.raises(ol.InputError, match="ORELAB_THREADS"):
        thread_count()


@pytest.mark.parametrize(("delay", "shown"), [(0.01, True), (1000, False)])
def test_only_slow_work_shows_a_bar(monkeypatch, capsys, delay, shown):
    monkeypatch.setattr(progress, "DELAY_SECONDS", delay)
    run_chunks(lambda rows: time.sleep(0.3), 1, 1, "Slow work")
    assert ("Slow work" in capsys.readouterr().err) == shown
