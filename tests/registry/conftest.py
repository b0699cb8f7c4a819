import pytest

from lcsvne.registry import plugins


@pytest.fixture(autouse=True)
def forget_plugins(monkeypatch):
    monkeypatch.setattr(plugins, "_registered", {})
    monkeypatch.setattr(plugins, "_sources", [])
    monkeypatch.setattr(plugins, "_watched", {})
    monkeypatch.setattr(plugins, "_names_by_file", {})
    monkeypatch.setattr(plugins, "_successors", {})
