import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcsvne
from lcsvne.errors import collecting_notes
from lcsvne.formats.scenario_reader import read_scenario, scenario_from
from lcsvne.formats.scenario_writer import scenario_text
from lcsvne.formats.text import parse_json
from tests.making import request, scenario_data, scenario_files, scenarios
from tests.marks import examples


def text(scenario):
    return "".join(scenario_text(scenario))


def sample():
    pair = request("r", {"a": (1, "AÖ"), "b": (1, "AÖ")}, {"ab": 1})
    return scenario_data({"A": 5, "Ö": 5}, {"AÖ": 5}, [pair], [{"facility": "A", "time": 1}])


def test_version_1_files_open_whole_and_give_the_same_decisions(frozen, tmp_path):
    scenario = lcsvne.load(frozen / "scenario-v1.json")
    assert json.loads(text(scenario)) == json.loads((frozen / "scenario-v1.json").read_bytes())
    assert lcsvne.verify(scenario, frozen / "decisions-v1.jsonl").empty
    lcsvne.run(scenario, "RS-MC").save_log(tmp_path / "log")
    assert (tmp_path / "log").read_bytes() == (frozen / "decisions-v1.jsonl").read_bytes()


@given(scenarios())
def test_a_scenario_survives_writing_and_reading(scenario):
    again = scenario_from(json.loads(text(scenario)))
    assert text(again) == text(scenario)
    assert lcsvne.run(again).metrics == lcsvne.run(scenario).metrics


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_encodings_and_line_endings(tmp_path, encoding):
    saved = json.dumps(sample(), indent=1, ensure_ascii=False).replace("\n", "\r\n")
    (tmp_path / "s").write_bytes(saved.encode(encoding))
    assert text(lcsvne.load(tmp_path / "s")) == text(scenario_from(sample()))


def containers(data):
    if isinstance(data, dict | list):
        for key in list(data) if isinstance(data, dict) else range(len(data)):
            yield data, key
            yield from containers(data[key])


@given(scenario_files(), st.data())
@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_a_damaged_scenario_is_refused_or_runs_soundly(fields, data):
    holder, key = data.draw(st.sampled_from(list(containers(fields))))
    holder[key] = data.draw(st.sampled_from([None, -1, 1e400, 1e12, "", "A", [], {}, True, [[]]]))
    try:
        scenario = scenario_from(fields)
    except lcsvne.InputError as error:
        assert ": " in str(error)
    else:
        assert lcsvne.verify(scenario, lcsvne.run(scenario)).empty


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("version", 4, "version: this release reads versions 1 to 3, not 4"),
        ("substrate nodes 0 capacity", -1, r"substrate.nodes\[0\].capacity: should be greater"),
        ("substrate nodes 0 capacity", "5", 'capacity: should be a number, not "5"'),
        ("substrate nodes 1 id", "A", r'nodes\[1\].id: "A" is used twice'),
        ("substrate links 0 target", "Z", r'links\[0\].target: "Z" is not a site'),
        ("substrate links 0 target", "A", 'joins "A" to itself'),
        ("requests 0 nodes 0 candidates", ["Z"], r'nodes\[0\].candidates: "Z" is not a site'),
        ("requests 0 lifetime", float("nan"), r"requests\[0\].lifetime: should be a finite"),
        ("failures 0 facility", "Z", r'failures\[0\].facility: "Z" is not a site'),
    ],
)
def test_a_fault_is_named_with_its_file_and_field(tmp_path, path, value, message):
    fields = holder = sample()
    *way, last = [int(key) if key.isdigit() else key for key in path.split()]
    for key in way:
        holder = holder[key]
    holder[last] = value
    (tmp_path / "bad.json").write_text(json.dumps(fields))
    with pytest.raises(lcsvne.InputError, match=f"bad.json: .*{message}"):
        lcsvne.load(tmp_path / "bad.json")


def outcome(read):
    try:
        with collecting_notes() as notes:
            return text(read()), notes
    except lcsvne.InputError as error:
        return str(error).rpartition("file: ")[2]


@settings(max_examples=examples(200, in_ci=70))
@given(scenario_files(), st.data())
def test_a_file_read_request_by_request_gives_what_it_gives_whole(tmp_path_factory, fields, data):
    layouts = [text(scenario_from(fields)), json.dumps(fields), json.dumps(fields, indent=1)]
    parts = re.split(r'("[^"]*"|[\d.]+|[][{},:])', data.draw(st.sampled_from(layouts)))
    scraps = ["-1", "1e-9", "1e99", "null", '""', "7", "NaN", "", '"a:b"', *parts[1::2]]
    for _ in range(data.draw(st.integers(0, 2))):
        at = 2 * data.draw(st.integers(0, len(parts) // 2 - 1)) + 1
        parts[at] = data.draw(st.sampled_from(scraps))
    file = tmp_path_factory.getbasetemp() / "file"
    file.write_text(saved := "".join(parts))
    assert outcome(lambda: read_scenario(file)) == outcome(lambda: scenario_from(parse_json(saved)))


@pytest.mark.filterwarnings("ignore::lcsvne.InputNote")
def test_unknown_fields_neither_add_requests_nor_reorder_them(tmp_path):
    fields = sample()
    [request, *_] = fields["requests"]
    fields["requests"] = [request | {"id": name} for name in "abc"]
    fields["requests"][1]["owner"] = "me"
    fields['old "requests'] = [request]
    (tmp_path / "s").write_text(json.dumps({'old "requests': None} | fields))
    assert list(lcsvne.load(tmp_path / "s").requests.ids) == ["a", "b", "c"]


@pytest.mark.parametrize("field", ["arrival", "demand", "bandwidth", "requests"])
def test_a_repeated_field_is_refused(tmp_path, field):
    before, name, after = text(scenario_from(sample())).rpartition(f'"{field}":')
    (tmp_path / "s").write_text(f"{before}{name} 1, {name}{after}", encoding="utf-8")
    with pytest.raises(lcsvne.InputError, match=f'the field "{field}" stands twice'):
        read_scenario(tmp_path / "s")


def test_whole_numbers_are_names_and_candidates_count_once(tmp_path):
    fields = scenario_data({1: 5, "2": 5}, {}, [request(7, {8: (1, [2, "1", 2])})])
    (tmp_path / "s").write_text(json.dumps(fields))
    [read] = read_scenario(tmp_path / "s").requests
    assert (read.id, read.nodes, read.candidates(0)) == ("7", ("8",), [0, 1])


def test_a_misspelt_optional_field_is_noted():
    fields = sample()
    fields["failures"][0]["durration"] = 3
    with pytest.warns(lcsvne.InputNote, match=r"failures\[0\].durration"):
        scenario_from(fields)


def test_a_write_that_breaks_off_leaves_the_old_file(tmp_path, monkeypatch):
    def breaking(scenario):
        yield "{"
        raise OSError(28, "No space left on device")

    (tmp_path / "s.json").write_text("old")
    monkeypatch.setattr("lcsvne.formats.scenario_writer.scenario_text", breaking)
    with pytest.raises(lcsvne.InputError, match="No space left"):
        lcsvne.save(scenario_from(sample()), tmp_path / "s.json")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
