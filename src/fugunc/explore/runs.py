"""Runs a draft in the background. Only the latest request counts."""

import copy
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import fugunc
from fugunc import stopping
from fugunc.errors import InputError, RunError
from fugunc.explore import answers
from fugunc.explore.answers import Answer
from fugunc.explore.folder import Folder
from fugunc.messages.phrases import in_one_line
from fugunc.messages.problems import Problem

_SLOW_SECONDS = 2.0  # a run that takes longer has a quick one before it
_MOST_DRAWS_AT_ONCE = 2**17  # of all cases; before any run was timed, more count as slow
_QUICK_SAMPLES, _QUICK_BASE_POINTS = 1024, 512
_NEWS_SECONDS = 0.2


_THREAD, _PATIENCE_SECONDS = "fugunc-run", 10.0


def in_background(work: Callable[[], None]) -> None:
    threading.Thread(target=work, name=_THREAD, daemon=True).start()


def let_finish() -> None:
    """Python can abort if it exits while a thread is within a library's compiled code."""
    for thread in (each for each in threading.enumerate() if each.name == _THREAD):
        thread.join(_PATIENCE_SECONDS)


@dataclass(eq=False)
class Runs:
    answer: Answer | None = None
    current: bool = False  # the answer is that of the draft as it stands
    pinned: Answer | None = None
    progress: tuple[str, int, int] | None = None  # while one runs
    stopped: bool = False
    failure: tuple[Problem, ...] = ()
    version: int = 0  # rises with any news
    _request: int = 0
    _stop: stopping.StopRequest = field(default_factory=stopping.StopRequest)  # of the latest request
    _slow: bool = False
    _told: float = 0.0
    _state: threading.RLock = field(default_factory=threading.RLock)
    _working: threading.Lock = field(default_factory=threading.Lock)

    def outdate(self) -> None:
        self._tell(None, current=False, progress=None, stopped=False, failure=())

    def stop(self) -> None:
        self._tell(None, stopped=self.progress is not None, progress=None)

    def start(self, scenario: fugunc.Scenario, content: dict[str, Any], folder: Folder, text: str = "") -> None:
        with self._state:
            request = self._tell(None, progress=("Starting", 0, 0), stopped=False, failure=())
            stop = self._stop
        content = copy.deepcopy(content)

        def work() -> None:
            with suppress(stopping.Stopped), stopping.on_request(stop):
                self._work(request, scenario, content, folder, text)

        in_background(work)

    def pin(self, wanted: bool) -> None:
        if wanted and not self.current:
            raise InputError(
                "Nothing was pinned, as the answer is out of date.",
                code="stale-answer",
                remedy="Pin the new one once it is here.",
            )
        if (answer := self.answer) is not None:
            self.pinned = answer if wanted else None
            answer.pictures = answers.pictures(answer.result, self._other_than(answer))
            self._tell(self._request)

    @property
    def final(self) -> Answer | None:
        """The full run of the draft as it stands."""
        with self._state:
            return self.answer if self.answer and self.current and not self.answer.quick else None

    def snapshot(self) -> "Runs":
        with self._state:
            return copy.copy(self)

    def _other_than(self, answer: Answer) -> fugunc.Result | None:
        return self.pinned.result if self.pinned and self.pinned is not answer else None

    def _tell(self, request: int | None, **news: object) -> int:
        """Of a request that still counts; or, with None, in place of all that went before."""
        with self._state:
            if request is None:
                self._request += 1
                self._stop.made = True
                self._stop = stopping.StopRequest()
            elif request != self._request:
                return 0
            vars(self).update(news)
            self.version += 1
            return self._request

    def _advance(self, request: int, stage: str, done: int, total: int) -> None:
        stopping.check()
        if time.monotonic() - self._told > _NEWS_SECONDS:
            self._told = time.monotonic()
            self._tell(request, progress=(stage, done, total))

    def _work(
        self, request: int, scenario: fugunc.Scenario, content: dict[str, Any], folder: Folder, text: str = ""
    ) -> None:
        settings = scenario.settings
        run = partial(fugunc.run, scenario, draws=False, progress=partial(self._advance, request))
        many = len(scenario.cases) * settings.samples > _MOST_DRAWS_AT_ONCE
        try:
            with self._working, folder.confining():
                self._advance(request, "Starting", 0, 0)
                if (self._slow or many) and settings.samples > _QUICK_SAMPLES and not settings.precision:
                    base_points = min(settings.sensitivity_samples, _QUICK_BASE_POINTS)
                    quick = run(samples=_QUICK_SAMPLES, sensitivity_samples=base_points, robustness=False)
                    self._show(request, Answer.of(quick, content, True, text), progress=("Starting", 0, 0))
                began = time.monotonic()
                result = run()
                self._slow = time.monotonic() - began > _SLOW_SECONDS
                self._show(request, Answer.of(result, content, False, text), progress=None)
        except (InputError, RunError) as error:
            self._tell(request, progress=None, current=False, failure=error.problems)
        except Exception as error:  # whatever it is, the page must not wait for ever
            problem = Problem("run-failed", in_one_line(error), "download the scenario, and try it with fugunc run")
            self._tell(request, progress=None, current=False, failure=(problem,))

    def _show(self, request: int, answer: Answer, progress: tuple[str, int, int] | None) -> None:
        if self.answer:
            answer.figure = self.answer.figure
            answer.pictures = self.answer.pictures
        if not self._tell(request, answer=answer, current=True, progress=progress):
            return
        answer.figure = answers.figure(answer.result)
        answer.figure_is_its_own = True
        self._tell(self._request)
        if request == self._request:  # a newer run does not wait for figures that are folded away
            answer.pictures = answers.pictures(answer.result, self._other_than(answer))
            answer.pictures_are_its_own = True
            self._tell(self._request)
