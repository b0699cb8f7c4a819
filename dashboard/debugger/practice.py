"""Practice in the debugger: a step that is a task stays hidden until it is answered or skipped."""

from pydantic import Field

from dashboard.state.runs import Index
from dashboard.ui.markup import Node, button, group, tag
from lcsvne.errors import InputError
from lcsvne.explanation.narrate import Story
from lcsvne.formats.validation import Frozen
from lcsvne.practice.exercises import tasks
from lcsvne.practice.links import LinkTask
from lcsvne.practice.task import Task, Topic
from lcsvne.wording import counted

_MOST_LISTED = 24  # links; on a larger map they are picked there


class Practice(Frozen):
    topic: Topic | None = None  # None: all of them
    chosen: frozenset[Index] = Field(frozenset(), max_length=5000)  # on the step that is shown
    is_marked: bool = False  # whether that choice has been checked
    missed: frozenset[Index] = Field(frozenset(), max_length=5000)  # steps not right at once
    done: frozenset[Index] = Field(frozenset(), max_length=5000)

    def on_another_step(self) -> "Practice":
        return self.but(chosen=frozenset(), is_marked=False)

    def moved(self, story: Story, old: int, new: int) -> "Practice":
        """Go to another step. An open task counts as missed once a step has shown its answer."""
        passed = range(old, old + 1 if new < 0 else new)  # the summary has the outcome
        seen = set(tasks(story, self.topic)).intersection(passed) - self.done
        return self.on_another_step().but(missed=self.missed | seen)

    def open_task(self, story: Story, step: int) -> Task | None:
        """The task on `step`, unless there is none or it is done."""
        return None if step in self.done else tasks(story, self.topic).get(step)

    def following(self, story: Story, step: int) -> int | None:
        """The step of the next open task from `step` on, or else of the first."""
        waiting = [number for number in tasks(story, self.topic) if number not in self.done]
        return next((number for number in waiting if number >= step), min(waiting, default=None))

    def choice(self, task: Task) -> frozenset[int]:
        return self.chosen.intersection(task.options)

    def choose(self, task: Task, option: int) -> "Practice":
        """Add an option to the choice, or take it out."""
        if option not in task.options:
            raise InputError("that is not among the choices")
        return self.but(chosen=task.toggled(self.choice(task), option), is_marked=False)

    def mark(self, task: Task) -> "Practice":
        if task.fault(self.choice(task)):
            return self.but(is_marked=True, missed=self.missed | {task.number})
        return self.but(is_marked=True, done=self.done | {task.number})

    def reveal(self, task: Task) -> "Practice":
        step = {task.number}
        return self.on_another_step().but(missed=self.missed | step, done=self.done | step)


def panel(practice: Practice, story: Story, step: int) -> Node:
    """The choices of an open task; or else how it went, and the way to the next."""
    if task := practice.open_task(story, step):
        return _choices(practice, task)
    found = tasks(story, practice.topic)
    if not found:
        return tag("p.hint", f"{story.algorithm.name} has no step to practise here. Try MW-MC.")
    praise = None
    if practice.is_marked and step in found:
        is_same = practice.chosen == found[step].solution
        also = "" if is_same else " The engine breaks the tie its own way, and goes on from that."
        praise = tag("p.mark.right", tag("b", "Right."), also, role="status")
    done = practice.done.intersection(found)
    if len(done) < len(found):
        onward = button("Next question ›", "question", kind="primary")
        tally = f"{len(done)} of {len(found)} done"
        if missed := practice.missed.intersection(found):
            tally += f", {len(missed)} missed or passed over"
        return group(praise, tag("p.buttons", onward, tag("small", tally)))
    score = (
        f"All done: {len(done - practice.missed)} of {counted(len(found), 'question')} right at "
        "the first try."
    )
    return group(praise, tag("p.mark", score))


def options(task: Task, chosen: frozenset[int]) -> Node:
    """A button for each option, with those that are chosen pressed."""
    names = task.options
    hint = "Choose all that belong to the answer."
    if isinstance(task, LinkTask):
        hint = "Click the links on the map, or here."
        if len(names) > _MOST_LISTED:
            hint = "Click the links on the map."
            names = {link: names[link] for link in sorted(chosen)}
    chips = (
        button(name, "choose", option, pressed=option in chosen) for option, name in names.items()
    )
    return group(tag("p.hint", hint), tag("div.choices", *chips))


def _choices(practice: Practice, task: Task) -> Node:
    chosen = practice.choice(task)
    fault = task.fault(chosen) if practice.is_marked else None
    label = task.nothing if task.nothing and not chosen else "Check"
    return group(
        options(task, chosen),
        tag("p.mark.wrong", tag("b", "Not quite. "), fault, role="status") if fault else None,
        tag(
            "p.buttons",
            button(label, "check", kind="primary", disabled=not chosen and not task.nothing),
            button("Show me", "reveal"),
        ),
    )
