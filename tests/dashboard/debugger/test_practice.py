"""Practice in the debugger, without a browser."""

from dashboard.debugger import view as debugger
from tests.dashboard.asking import found, send, words

SHIFT = {"run": {"scenario": "matching-example"}, "request": 0, "step": 20}
SHIFT |= {"practice": {"topic": "labels"}}


def clicked(reply, *labels):
    for label in labels:
        buttons = found(reply["panels"]["practice"], "button")
        [props] = [button[1] for button in buttons if words(button) == label]
        reply = send(debugger, reply["state"], props["data-action"], props.get("data-value"))
    return reply


def test_the_student_shifts_the_labels():
    reply = clicked(send(debugger, SHIFT, "show"), "node a falls", "node b falls", "by 20", "Check")
    assert "A has to rise as well" in words(reply["panels"]["practice"])
    reply = clicked(reply, "A rises", "Check")
    assert "20 is too much" in words(reply["panels"]["practice"])
    assert words(clicked(reply, "by 10", "Check")["panels"]["practice"]).startswith("Right.")


def test_stepping_past_a_question_counts_as_a_miss_and_stepping_back_does_not():
    assert send(debugger, SHIFT, "steps", -1)["state"]["practice"]["missed"] == []
    reply = send(debugger, SHIFT, "steps", 1)
    assert reply["state"]["practice"]["missed"] == [20]
    assert "1 missed" in words(reply["panels"]["practice"])


def test_an_algorithm_without_questions_says_so():
    reply = send(debugger, SHIFT, "edit", {"what": "algorithm", "value": "FA"})
    assert words(reply["panels"]["practice"]).startswith("FA has no step to practise")
