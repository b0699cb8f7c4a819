"""Works out, while a site is built, all that would be slow in a browser."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from dashboard import channels
from dashboard.background.watch import Watch
from dashboard.compare.actions import SweepWatch
from dashboard.compare.state import SweepForm, planned
from dashboard.lessons import book
from dashboard.lessons.page import Page
from dashboard.lessons.talk import FORMAT, parse
from dashboard.plan.actions import PlanContext
from dashboard.plan.state import GoalForm, PlanState
from dashboard.plan.studies import StudyWatch
from dashboard.site.shipped import Contents, packed, run_file, scenario_file
from dashboard.state import store
from dashboard.state.live import Bookmark, LiveState, first_state, opening, restored
from dashboard.state.runs import Run, Runs
from dashboard.state.solutions import solutions_of
from dashboard.state.uploads import runs_opening
from dashboard.teaching.editing import check_pages
from dashboard.ui.channel import Command
from lcsvne.errors import InputError, note
from lcsvne.formats.text import read_text
from lcsvne.formats.validation import within
from lcsvne.registry.built_in import ALGORITHMS
from lcsvne.simulation.replay import Replay

_WATCHER = "site"
# The room for Live's map, in its units, in windows from a phone's to a large screen's.
_ROOMS = (
    (360, 220), (375, 280), (390, 360), (500, 270), (760, 490), (600, 380), (870, 450), (880, 590),
    (970, 500), (970, 630), (1040, 580), (1140, 600), (1140, 730), (1190, 670), (1190, 760),
)  # fmt: skip


class SiteRuns(Runs):
    """The runs that a site offers: those of the user's `files`, and then the built-in ones."""

    def __init__(self, files: Sequence[Path]) -> None:
        super().__init__()
        self._asked: set[Run] = set()
        self.own = [self._add(file) for file in files]  # the state that each opens on
        self.first = self.own[0] if self.own else first_state(self)
        self.start = self.first.model_dump(mode="json")
        titled: dict[str, str] = {}
        for file, state in zip(files, self.own, strict=True):
            if state.run.is_own:
                title = self.title(state.run)
                is_taken = title in (*self.titles.values(), *titled.values())
                titled[state.run.scenario] = f"{title} ({file.name})" if is_taken else title
        self.titles = titled | self.titles

    def replay(self, run: Run) -> Replay:
        self._asked.add(run)
        return super().replay(run)

    def _add(self, file: Path) -> LiveState:
        if not _is_talk(file):
            its_own = runs_opening(file)
            with within(file):
                state = first_state(its_own)
                return state.but(run=its_own.portable(state.run))
        with within(file):
            talk = check_pages(self, parse(read_text(file)))
            if not talk.pages:
                raise InputError("this talk has no page")
        name = store.put_unchecked(talk.text())
        self.talks[name] = talk.title
        return talk.played()[0].state.but(lesson=Bookmark(talk=name))

    def pages(self) -> Iterator[Page]:
        """The pages of the lessons and the talks."""
        for number in range(len(book.LESSONS)):
            yield from book.pages(self, number)
        for name in self.talks:
            yield from book.opened(self, Bookmark(talk=name))[1]

    def usual_runs(self) -> list[Run]:
        """The run that each scenario opens with."""
        return list(dict.fromkeys([*(s.run for s in self.own), *map(self.usual, self.titles)]))

    def run_files(self, earlier: Path) -> Iterator[tuple[str, bytes]]:
        """Each scenario's whole run under each algorithm, and the pages with their runs.

        The folder `earlier` keeps the built-in scenarios' runs for the next build.
        """
        for number in range(len(book.LESSONS)):
            yield book.lesson_file(number), packed(book.pages(self, number))
        for page in self.pages():
            restored(self, page.state.model_dump())
            if page.visit and page.visit[0] == "debugger":
                self.replay(Run(**page.visit[1]["run"]))
        wanted = [run.but(algorithm=name) for run in self.usual_runs() for name in ALGORITHMS]
        for run in {*wanted, *self._asked}:
            kept = earlier / run_file(run)
            with suppress(InputError):  # too large for that algorithm, as the page will say
                content = kept.read_bytes() if kept.exists() else self._decided(run)
                yield run_file(run), content
                yield scenario_file(run), packed(self.scenario(run))
                if not run.is_own and not kept.exists():
                    kept.parent.mkdir(exist_ok=True)
                    kept.with_suffix(".part").write_bytes(content)
                    kept.with_suffix(".part").replace(kept)

    def _decided(self, run: Run) -> bytes:
        replay = self.replay(run)
        end = len(replay.schedule)
        replay.metrics(end)
        return packed((replay.past(end), solutions_of(replay)))

    def contents(self, files: list[str]) -> Contents:
        named = [*self.titles, *self.talks, *(page.state.run.scenario for page in self.pages())]
        stored = [name for name in dict.fromkeys(named) if store.NAME.fullmatch(name)]
        return Contents(
            titles=self.titles,
            talks=self.talks,
            sweep=self.sweep,
            start=self.start or {},
            texts=[store.text_of(name) for name in stored],
            files=sorted(files),
        )

    def opening_frames(self) -> dict[str, Any]:
        """Live's first reply, with a map for each size of room. The maps share their geography."""
        live = channels.module_of("live")
        maps, held = [], list[str]()
        for width, height in _ROOMS:
            tools = [width - 230, 0, width, 50]
            screen = {"width": width, "height": height, "covered": [tools], "held": held}
            reply = live.answer(self, Command(serial=0, action="show", screen=screen))
            maps.append({"screen": screen, "map": reply.pop("map")})
            held = [maps[0]["map"]["keys"][part] for part in ("geography", "resources")]
        return {"reply": reply, "maps": maps}

    def finished_work(self, say: Callable[[str], None]) -> Iterator[Path]:
        """Make the surveys, the plans and the paper's sweep, and yield the folder of each."""
        for watch in self._studies():
            yield _finished(watch, watch.result)
        say("Sweeping the paper's evaluation")
        sweep = SweepWatch(planned(SweepForm(**self.sweep)), _WATCHER)
        yield _finished(sweep, lambda: len(sweep.rows()) == len(sweep.sweep.jobs))

    def _studies(self) -> Iterator[StudyWatch]:
        """Every scenario's survey; a plan for the user's own, the first, customers and talks."""
        asked = [(opening(self, run), PlanState()) for run in self.usual_runs()]
        with_customers = [
            live for live, _ in asked if self.scenario(live.run).requests.has_customers
        ]
        for live in [*(self.own or [self.first]), *with_customers]:
            goal = GoalForm().goal(self.scenario(live.run))
            asked.append((live, PlanState(goal=goal)))
        for page in self.pages():
            if page.visit and page.visit[0] == "plan":
                asked.append((page.state, PlanState(**page.visit[1])))
        for live, plan in asked:
            try:
                context = PlanContext(self, live, plan, _WATCHER)
                yield context.plan() or context.survey()
            except InputError as error:
                note(f"{self.title(live.run)} gets no {'plan' if plan.goal else 'survey'}: {error}")


def _is_talk(file: Path) -> bool:
    with suppress(OSError), file.open("rb") as opened:
        return f'"{FORMAT}"'.encode() in opened.read(1000)
    return False


def _finished(watch: Watch, is_done: Callable[[], object]) -> Path:
    """Have the work done as a dashboard would, unless the cache has it."""
    if not is_done():
        watch.begin()
    while not is_done():
        watch.keep_going()
        time.sleep(0.3)
    watch.leave()
    return watch.folder
