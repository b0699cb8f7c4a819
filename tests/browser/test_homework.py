"""Homework from the roster to the marks, on a static site."""

import csv

import pytest

from lcsvne.practice.homework import read_assignment
from tests.practice.handing_in import solution

pytestmark = pytest.mark.site


def test_homework_is_set_done_on_a_phone_and_marked(blank, site, downloads):
    def saved(label, pattern):
        page.click(label)
        return page.until(lambda: next((f for f in downloads.glob(pattern) if f.stat().st_size), 0))

    def rows(file):
        return list(csv.DictReader(file.read_text("utf-8-sig").splitlines()))

    def follow(link, name):
        page.driver.get(link)
        page.until(lambda: page.texts("#student") == [name])
        page.settle()

    def choose(names):
        for name in names:
            page.click(name)

    page = blank.open(site.url)
    page.click("Lessons")
    page.click("Exercises…")
    page.click("As homework")
    for topic in ("grouping", "labels", "matching", "spur"):
        page.find(f"[name=topics][value={topic}]").click()
    page.find("#roster").send_keys("Zoë Right\n<b>Wrong\n=Absent()")
    kept = saved("Set the homework", "Homework-1.assignment.json")
    right, wrong, _ = (row["link"] for row in rows(saved("Save the links", "Homework-1.links.csv")))
    first, second, _ = read_assignment(kept.read_bytes()).students
    page.click("Close")

    page.resize(390, 844, touch=True)
    follow(right, "Zoë Right")
    choose(solution(first.questions[0]))
    page.click("Next")
    choose(solution(first.questions[1]))
    page.driver.close()
    page.driver.switch_to.window(page.driver.window_handles[0])
    page.new_tab()
    page.resize(390, 844, touch=True)
    follow(right, "Zoë Right")
    assert page.texts(".choices [aria-pressed=true]") == solution(first.questions[1])
    page.press("d", "w", "q")
    assert page.text(".top").endswith("Homework 1 Zoë Right Leave")
    assert page.js("return [document.body.dataset.view, document.body.scrollWidth]") == [
        "debugger",
        390,
    ]
    page.click("Hand in")
    files = [saved("Save my answers", "Homework-1-Zo*-Right.answers.json")]
    assert page.text(".handed-in").startswith("2 of 2 right.")

    follow(wrong, "<b>Wrong")
    page.click("Next")
    choose(solution(second.questions[1])[:1])
    assert not page.texts(".mark")
    page.click("Hand in")
    files.append(saved("Save my answers", "Homework-1-b-Wrong.answers.json"))
    page.click("Leave")

    page.resize(1366, 768)
    (cut := downloads / "cut.answers.json").write_bytes(files[0].read_bytes()[:60])
    page.find("#file_picker").send_keys("\n".join(map(str, [kept, cut, *files])))
    assert page.text("#missing") == "=Absent()"
    assert page.text("#problems").startswith("cut.answers.json Not marked: it is damaged")
    marks = rows(saved("Save the marks", "Homework-1.marks.csv"))
    assert {row["name"]: row["mark"] for row in marks} == {
        "Zoë Right": "2", "<b>Wrong": "0", "'=Absent()": "",
    }  # fmt: skip
    page.find("#hardest > :last-child button").click()
    page.until(lambda: "Not quite. That leaves" in page.text("#practice"))
