from dash import Dash, html

from dashboard.factory import create_app


def page_of(app):
    return app.server.test_client().get("/").text


def test_the_page_gets_the_regenerator_runtime_and_not_the_whole_polyfill():
    plain = Dash("plain")
    plain.layout = html.Div()
    assert "/polyfill@" in page_of(plain), "Dash has dropped it, so the patch can go"
    ours = page_of(create_app())
    assert "/polyfill@" not in ours
    assert "regeneratorRuntime=" in ours
