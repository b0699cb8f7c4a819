from selenium.webdriver.support.ui import Select

TABLE = """Hauptstelle;Nebenstelle;Leistung;<b>km</b>
Mitte;Nord;40;7
Mitte;Süd;30;8
Mitte;Ost;60;8
Mitte;West;35;12
"""


def give(page, column, role):
    Select(page.find(f'[data-column="{column}"]')).select_by_value(role)
    page.settle()


def test_the_columns_of_a_table_with_unknown_headings_are_mapped_and_it_runs(page, tmp_path):
    (tmp_path / "star.csv").write_text(TABLE, encoding="cp1252")
    page.upload(tmp_path / "star.csv")
    assert page.text("#editor_headline h2").startswith("Which columns of star.csv")
    assert page.texts(".part th")[-1] == "<b>km</b>"
    assert not page.find('[data-action="use"]').is_enabled()

    give(page, "Hauptstelle", "source")
    give(page, "Nebenstelle", "target")
    assert page.text("#editor_headline h2") == "star.csv has 5 sites and 4 links."
    assert "The bandwidth of 4 links was drawn from 50 to 100" in page.texts(".preview li")

    (tmp_path / "empty.csv").touch()
    page.upload(tmp_path / "empty.csv")
    assert page.text("#message").endswith("empty.csv: is empty")
    give(page, "Leistung", "bandwidth")
    assert page.text("#editor_headline h2") == "star.csv has 5 sites and 4 links."

    page.open(page.driver.current_url)
    give(page, "<b>km</b>", "bandwidth")
    give(page, "Leistung", "bandwidth")
    assert page.find('[data-column="<b>km</b>"]').get_attribute("value") == ""
    page.click("Use this network")
    page.js("lcsvne.act('seek', 30)")
    page.settle()
    assert "Request r" in page.text("#headline") or "Network r" in page.text("#headline")

    page.click("Scenario")
    page.click("Links (4)")
    sizes = page.js(
        "return [...document.querySelectorAll('[data-set=bandwidth]')].map(e => e.value)"
    )
    assert sizes == ["40", "30", "60", "35"]
