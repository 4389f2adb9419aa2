"""report.html as a reader uses it in a browser, against the stored files."""

import numpy as np
import pytest

from experiments import cli
from experiments.report.figures import rendering
from experiments.stored import results
from tests.experiments.report.support import NAMES, SCORES, SIGNALS, stored, table

# On the first signal, two means that both print as 2.00. On the second, two that differ only by rounding.
CLOSE = SCORES.copy()
CLOSE[0, 0] = np.array([[2.002], [2.001], [7]])
CLOSE[0, 1] = np.array([[0.3], [0.1 + 0.2], [7]])
NOISES = {"-5": "White at -5 dB", "10": "White at 10 dB"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """By the second metric, higher is better."""
    folder, run = tmp_path_factory.mktemp("page"), stored(CLOSE)
    run.metrics[1]["higher_is_better"] = True
    results.write(run, folder)
    assert cli.main(["report", str(folder)]) == 0
    return folder


def texts(page, selector):
    return page.locator(f"{selector} >> visible=true").all_text_contents()


def rows(page, selector):
    return page.locator(f"{selector} tbody tr >> visible=true").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def test_every_section_follows_the_menus_or_says_so_and_a_link_holds_the_view(folder, visit):
    page = visit(folder / "report.html")
    assert page.title() == "odd"
    assert page.locator(".small img >> visible=true").evaluate_all("all => all.map(i => i.naturalWidth)") == [
        6,
        6,
    ]

    def sections():
        return page.locator("section").evaluate_all(
            """all => all.map(each => [
                each.innerText + (each.querySelector(".chosen:not([hidden]) .current")?.textContent ?? ""),
                each.querySelector(".scope")?.textContent ?? "",
            ])"""
        )

    for name, choice in (("metric", "Hz"), ("noise", NOISES["10"]), ("signal", "square")):
        before = sections()
        page.select_option(f"#{name}", choice)
        for (earlier, _), (text, note) in zip(before, sections(), strict=True):
            assert (text == earlier) == (name in note or "the menus" in note), text[:40]
    page.select_option("#method", index=1)
    page.click("nav >> text=Defeats")
    page.wait_for_url("**/*section=defeats")
    titles = [f"{each} White at 10 dB" for each in ("Ranks by Hz over 3 signals:", "Mean Hz:", "square;")]
    seen, sent = page.inner_text("body"), visit(page.url)
    page.reload()
    for each in (page, sent):
        assert texts(each, ".chosen > h3") == titles and each.inner_text("body") == seen
    assert 0 <= sent.locator("#defeats").bounding_box()["y"] < 200


def test_defeats_are_those_of_the_summary_with_failures_and_without_ties(folder, visit):
    page, means = visit(folder / "report.html"), {}
    for row in table(folder / "summary.csv"):
        mean = round(float(row["mean"]), 9) * (-1 if row["metric"] == "Hz" else 1)
        key = row["metric"], NOISES[row["snr_db"]]
        means.setdefault(key, {}).setdefault(row["signal"], []).append(
            mean if row["complete"] == "True" else np.inf
        )
    for v in range(len(NAMES)):
        page.select_option("#method", index=v)
        for (metric, noise), by_signal in means.items():
            page.select_option("#metric", metric)
            page.select_option("#noise", noise)
            expected = [
                (f"{signal}; {noise}", "; ".join(np.array(NAMES)[np.equal(each, min(each))]), str(ahead))
                for signal, each in by_signal.items()
                if (ahead := np.less(each, each[v]).sum())
            ]
            listed = rows(page, "#beaten")
            assert [(row[0], row[4], row[5]) for row in listed] == expected
            assert all(row[2] != row[3] for row in listed)
        failed = ["It failed on 1 of 4 realizations of saw; White at 10 dB: x < y_1"]
        assert texts(page, "#failures li") == failed * (v == 2)
    assert "2.002 against 2.001" in (folder / "table.md").read_text(encoding="utf-8")


def test_a_tie_has_no_winner_and_a_narrow_lead_shows_its_digits(folder, visit):
    page = visit(folder / "report.html")
    assert [row[1].split()[0] for row in rows(page, "#one-signal .chosen > .scroll")] == [
        "2.002",
        "2.001",
        "7.00",
    ]
    page.locator(".heat td[class] >> visible=true").nth(1).click()
    assert page.input_value("#signal") == "square"
    assert [each.split()[0] for each in texts(page, "#one-signal b")] == ["7.00"]  # By the second metric.


def test_a_first_click_on_a_heading_puts_the_best_first(folder, visit):
    page = visit(folder / "report.html")
    for metric, order in (("D", [1, 0, 2]), ("Hz", [2, 0, 1])):
        page.select_option("#metric", metric)
        for heading, within in (
            (".heat th:has-text('sine')", ".heat"),
            (f"#one-signal th:text-is('{metric}')", "#one-signal"),
        ):
            for expected in (order, order[::-1]):
                page.click(f"{heading} >> visible=true")
                assert [row[0] for row in rows(page, within)] == [NAMES[v] for v in expected]


@pytest.mark.parametrize("phone", [False, True])
def test_nothing_overflows_and_names_stay_as_a_table_scrolls(folder, visit, phone):
    page = visit(folder / "report.html", phone)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    frame = page.locator("#ranking .scroll >> visible=true")
    before = frame.locator("td").first.bounding_box()
    assert (frame.evaluate("frame => (frame.scrollLeft = 1e4, frame.scrollLeft)") > 100) == phone
    assert frame.locator("td").first.bounding_box() == before


def test_one_signal_has_ranks(folder, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(rendering, "render", lambda *_: {})
    assert cli.main(["report", str(folder), "--signals", SIGNALS[1], "--out", str(tmp_path / "one")]) == 0
    page = visit(tmp_path / "one" / "report.html")
    assert rows(page, "#ranking") == [[NAMES[0], "1=", "2="], [NAMES[1], "1=", "2="], [NAMES[2], "3", "1"]]
    assert texts(page, "#ranking b") == ["1"]
