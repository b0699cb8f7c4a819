"""An algorithm is all that its object says, and nothing depends on what it is called."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import lcsvne
from lcsvne.algorithms.aware.tuning import TUNED
from lcsvne.model.embedding import Rejection, Sharing
from lcsvne.registry import plugins
from lcsvne.registry.built_in import ALGORITHMS, ANYCAST, SEQUENTIAL, priced_search
from lcsvne.registry.staged import staged
from tests.making import QUICK

EXAMPLE = Path(__file__).parents[1] / "frozen" / "examples-v1" / "roomiest.py"
BUSY = lcsvne.generate("nobel-us", load=60, requests=80)
OWN = {"name": "Own", "summary": "a test's", "colour": "#000000"}


@pytest.mark.parametrize("name", QUICK)
def test_under_another_name_it_runs_and_is_told_the_same(name):
    plugins.add(replace(ALGORITHMS[name], name="Own"), __file__)
    ours, theirs = (lcsvne.run(BUSY, each).metrics for each in ("Own", name))
    assert ours == theirs | {"algorithm": "Own"}
    ours, theirs = (lcsvne.explain(BUSY, "r70", each).to_dict() for each in ("Own", name))
    assert ours == theirs | {"algorithm": "Own"}


@pytest.mark.parametrize("name", QUICK)
def test_the_check_leaves_a_sound_embedding_as_it_is(name, tmp_path):
    failing = lcsvne.generate("nobel-us", load=60, requests=80, mtbf=3)
    plugins.add(replace(ALGORITHMS[name], name="Own"), __file__)
    ours, theirs = (lcsvne.run(failing, each) for each in ("Own", name))
    assert ours.metrics == theirs.metrics | {"algorithm": "Own"}
    ours.save_log(tmp_path / "ours")
    theirs.save_log(tmp_path / "theirs")
    assert (tmp_path / "ours").read_text() == (tmp_path / "theirs").read_text()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda e: e._replace(backup=e.working), "the backup of a, .*, is a working facility too"),
        (lambda e: e._replace(sites=e.sites[::-1]), "the working path of a–b runs from"),
        (lambda e: e._replace(working=e.working[:-1]), "node c has no working facility"),
        (lambda e: e._replace(working=np.tile(e.working, 2)), "its arrays do not match"),
        (lambda e: e._replace(backup=e.backup - 99), "it uses site number -9., which the"),
        (lambda e: 1 / 0, "ZeroDivisionError in test_one_object.py, line"),
        (lambda e: Rejection("risk"), '"risk" is not a cause for which it can block'),
        (lambda e: Rejection("matching", (7,)), "its rejection names node number 7"),
        (lambda e: None, "should give an Embedding or a Rejection, not null"),
    ],
)
def test_a_broken_embedding_is_refused(spoil, message):
    def embed(*arguments):
        return spoil(ALGORITHMS["MW-MC"].embed(*arguments))

    plugins.add(replace(ALGORITHMS["MW-MC"], name="Own", embed=embed), __file__)
    with pytest.raises(lcsvne.InputError, match=f"Own, request r1: {message}"):
        lcsvne.run(lcsvne.generate("worked-example"), "Own")


def test_an_embedding_that_does_not_fit_is_refused():
    def embed(request, view, *others):
        return ALGORITHMS["MW-MC"].embed(request, view.empty(view.substrate), *others)

    plugins.add(replace(ALGORITHMS["MW-MC"], name="Own", embed=embed), __file__)
    with pytest.raises(lcsvne.InputError, match=r"Own, request r\d+: it would reserve"):
        lcsvne.run(BUSY, "Own")


def test_the_size_limit_goes_with_the_object():
    plugins.add(replace(ALGORITHMS["Exact"], name="Own"), __file__)
    with pytest.raises(lcsvne.InputError, match="too large for Own"):
        lcsvne.run(lcsvne.generate(requests=20), "Own")


def test_mappings_combine_freely():
    plugins.add(staged(SEQUENTIAL, ANYCAST, **OWN), __file__)
    assert lcsvne.verify(BUSY, lcsvne.run(BUSY, "Own")).empty
    phases = lcsvne.explain(BUSY, "r1", "Own").steps.phase.unique().tolist()
    assert phases == ["pruning", "working", "backups", "links", "outcome"]


def test_a_retuned_fa_is_told_as_fa_with_its_own_constants():
    retuned = priced_search(**OWN, tuning=TUNED._replace(placements=3))
    plugins.add(retuned, __file__)
    assert "pool" in lcsvne.explain(BUSY, "r1", "Own").steps.phase.tolist()
    assert "up to 3 times" in retuned.phases["pool"][-1].text


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("FA", {"sharing": Sharing.WITHIN_REQUEST}, 'but that of request r1 is "pooled"'),
        ("Unprotected", {"protects": frozenset({"facility"})}, "claims protection, but r1"),
    ],
)
def test_a_false_declaration_stops_the_run(name, changes, message):
    plugins.add(replace(ALGORITHMS[name], name="Own", **changes), __file__)
    with pytest.raises(lcsvne.InputError, match=message):
        lcsvne.run(BUSY, "Own")


def test_the_released_example_keeps_the_guarantee_and_explains_every_outcome():
    plugins.load_plugins([EXAMPLE])
    result = lcsvne.run(BUSY, "Roomiest")
    assert lcsvne.verify(BUSY, result).empty
    samples = result.decisions.groupby("cause", dropna=False).head(2)
    assert {"matching", "bandwidth"} <= set(samples.cause)
    for name, accepted in zip(samples.request, samples.accepted, strict=True):
        told = lcsvne.explain(BUSY, name, "Roomiest")
        assert (told.decision["accepted"], told.steps.phase.iloc[-1]) == (accepted, "outcome")
