"""The quick ways to read a scenario and to pass a log agree with the ways that word the errors."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.errors import InputError, collecting_notes
from lcsvne.formats.decision_log import read_log
from lcsvne.formats.quick_requests import Unusual, quickly
from lcsvne.formats.scenario_reader import _read_quickly, read_scenario, scenario_from
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.formats.text import parse_json
from lcsvne.simulation.verify import verify
from lcsvne.simulation.verify.quick import count_if_sound
from tests.making import scenario_files, scenarios


def altered(text, data, scraps):
    """With up to two of its names or numbers replaced by another."""
    parts = re.split(r'("[^"]*"|[\d.]+|true|false)', text)
    for _ in range(data.draw(st.integers(0, 2))):
        at = 2 * data.draw(st.integers(0, len(parts) // 2 - 1)) + 1
        parts[at] = data.draw(st.sampled_from([*scraps, *parts[1::2]]))
    return "".join(parts)


def outcome(read):
    try:
        with collecting_notes() as notes:
            return "".join(scenario_text(read())), notes
    except InputError as error:
        return str(error).rpartition("file: ")[2]


@settings(max_examples=200)
@given(scenario_files(), st.data())
def test_a_scenario_reads_the_same_either_way(tmp_path_factory, fields, data):
    file = tmp_path_factory.getbasetemp() / "file"
    text = json.dumps(fields)
    assert len(_read_quickly(text.encode()).requests) == len(fields["requests"])
    file.write_text(text := altered(text, data, ["-1", "1e-9", "1e99", "null", '""', "7", "NaN"]))
    assert outcome(lambda: read_scenario(file)) == outcome(lambda: scenario_from(parse_json(text)))


@pytest.mark.parametrize("requests", [100, 101, 250])
def test_batches_of_requests_join_up(tmp_path, requests):
    lcsvne.save(lcsvne.generate(requests=requests), tmp_path / "file")
    text = (tmp_path / "file").read_text()
    quickly_read = outcome(lambda: _read_quickly(text.encode()))
    assert quickly_read == outcome(lambda: scenario_from(parse_json(text)))
    with pytest.raises(Unusual):
        _read_quickly(text.replace(f'"r{requests}"', '"r1"').encode())


def passes_quickly(scenario, raw):
    try:
        with quickly():
            return count_if_sound(scenario, raw) >= 0
    except Unusual:
        return False


@settings(max_examples=150)
@given(scenarios(failures=False), st.sampled_from(["MW-MC", "Full-P", "FA"]), st.data())
def test_the_quick_check_passes_no_log_that_has_a_fault(tmp_path_factory, made, name, data):
    file = tmp_path_factory.getbasetemp() / "log"
    lcsvne.run(made, name).save_log(file)
    assert passes_quickly(made, file.read_bytes())
    file.write_text(altered(file.read_text(), data, ['"A"', '"B"', '"C"', '"D"']))
    if passes_quickly(made, file.read_bytes()):
        assert not verify(made, read_log(file)).faults


@pytest.mark.parametrize("name", ["MW-MC", "FA"])
@pytest.mark.parametrize("smaller", [{"capacity": 14}, {"bandwidth": 14}, {"capacity": 11}, {}])
def test_both_checks_find_the_same_overloads(tmp_path, name, smaller):
    sizes = {"topology": "nobel-us", "capacity": 15, "bandwidth": 15, "requests": 80}
    lcsvne.run(lcsvne.generate(**sizes), name).save_log(tmp_path / "log")
    tighter = lcsvne.generate(**sizes | smaller)
    faults = verify(tighter, read_log(tmp_path / "log")).faults
    assert passes_quickly(tighter, (tmp_path / "log").read_bytes()) == (not faults)
    assert smaller or not faults
