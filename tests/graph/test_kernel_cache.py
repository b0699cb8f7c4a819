"""Whatever is wrong with numba's cache is a miss."""

import errno

import pytest
from numba.core.caching import IndexDataCacheFile

from lcsvne.graph.compiled import kernel
from lcsvne.graph.compiling import runs_without_compiling


@pytest.fixture
def fresh(tmp_path):
    """Makes one kernel anew, as each process would. Its cache lies beside its file."""
    file = tmp_path / "doubling.py"
    file.write_text("def double(number):\n    return 2 * number\n")

    def make():
        names = {"__name__": __name__}
        exec(compile(file.read_text(), str(file), "exec"), names)
        return kernel(names["double"])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("numba.config.CACHE_DIR", "")
        yield make


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage", [lambda raw: b"", lambda raw: raw[:99], lambda raw: bytes(len(raw))]
)
def test_a_damaged_file_is_compiled_again_and_then_mended(fresh, tmp_path, ending, damage):
    assert fresh()(2) == 4
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert not runs_without_compiling(lambda: fresh()(3))
    assert fresh()(3) == 6
    assert runs_without_compiling(lambda: fresh()(3))


def test_code_under_the_name_of_other_types_is_not_run(fresh, tmp_path):
    assert (fresh()(2), fresh()(0.25)) == (4, 0.5)
    of_ints, of_floats = sorted(tmp_path.rglob("*.nbc"))
    of_floats.write_bytes(of_ints.read_bytes())
    assert fresh()(0.25) == 0.5


def test_a_full_disk(fresh, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    assert fresh()(2) == 4
