"""The page, in Chromium."""

import csv
import json
import shlex

import networkx as nx
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
CUSTOMERS = "id,spend\n" + "".join(f"c{n},{n + 1}\n" for n in range(12)) + "<b>stranger</b>,5\n"


@pytest.fixture
def page(request, browser, served, database):
    """A browser that is logged in. Any script error, foreign request, overflow or injected element fails the test."""
    width = getattr(request, "param", 1400)
    page, problems = browser.new_page(viewport={"width": width, "height": 900}), []
    page.on("pageerror", problems.append)
    page.on("console", lambda message: "Content Security" in message.text and problems.append(message.text))
    page.on("request", lambda request: request.url.startswith(served.url) or problems.append(request.url))
    page.goto(served.link)
    yield page
    assert page.evaluate("[window.pwned, document.images.length]") == [None, 0] and problems == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.close()


def picks(page):
    return page.locator(".picks tbody tr td:first-child > bdi")


def upload(page, part, name, text):
    page.set_input_files(f"[type=file][name={part}]", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def paste_and_find(page, size):
    page.reload()
    page.get_by_label("The group's ids").fill("\n".join(f"c{n}" for n in range(12)))
    page.get_by_role("spinbutton", name="At most").fill(str(size))
    page.get_by_role("button", name="Find people").click()
    expect(picks(page)).to_have_count(size)


@pytest.mark.parametrize("page", [390, 1400], indirect=True)
def test_from_an_uploaded_list_through_a_drop_to_a_roster(fans, page):
    page.get_by_label("Upload a file").check()
    upload(page, "target", "<i>lapsed.csv", CUSTOMERS)
    expect(page.locator("#target-match")).to_contain_text("12 people matched. 1 did not")
    expect(page.locator(".unknown li")).to_have_text("<b>stranger</b>")
    page.get_by_label("Count each person by").select_option("spend")
    page.get_by_label("Only from a shortlist").check()
    upload(page, "shortlist", "fans.csv", 'id,fee,phone\n"fan0\'""<",5,1\nfan1,4,+2\nfan2,3,3\nfan3,30,4\n')
    expect(page.get_by_label("Each one's cost is in")).to_have_value("fee")
    page.get_by_role("radio", name="A budget of").check()
    page.get_by_role("spinbutton", name="A budget of").fill("9")
    page.keyboard.press("Enter")
    expect(picks(page)).to_have_text(["</script><img src=x onerror=window.pwned=1>", "=HYPERLINK(1)"])
    assert "--" not in page.inner_text("#recommendation") and "truss" not in page.inner_text("main")

    page.get_by_role("button", name="Drop </script>").press("Enter")
    expect(page.locator("#changes")).to_be_focused()
    expect(page.locator("#changes")).to_contain_text(
        "Out: </script><img src=x onerror=window.pwned=1>. In: \"' onfocus"
    )
    expect(page.locator("#changes")).to_contain_text("% less")
    with page.expect_download() as download:
        page.get_by_role("link", name="As CSV").click()
    header, *rows = csv.reader(download.value.path().read_text(encoding="utf-8-sig").splitlines())
    assert header == ["id", "name", "cost", "gain", "phone"]
    assert [(row[0], row[1][:3], row[2], row[4]) for row in rows] == [
        ("fan1", "'=H", "4", "'+2"),
        ("fan2", "\"' ", "3", "3"),
    ]


def test_keeping_undoing_and_the_same_question_as_a_command(fans, page, rics):
    paste_and_find(page, 2)
    page.get_by_role("button", name="Keep =HYPER").click()
    expect(page.locator("#changes")).to_contain_text("The same people")
    page.get_by_role("spinbutton", name="At most").fill("1")
    page.get_by_label("If every chance").fill("0.5")
    page.get_by_role("button", name="Ask again").click()
    expect(picks(page)).to_have_text(["=HYPERLINK(1)"])
    gain = page.locator(".picks .number").last.inner_text()
    answer = json.loads(rics(*shlex.split(page.input_value("#command"))[1:], "--format", "json").stdout)
    (member,) = answer["communities"][0]["members"]
    assert (member["id"], f"{member['gain']:.2f}", answer["query"]["probability_factor"]) == ("fan1", gain, 0.5)

    page.get_by_role("button", name="Keep =HYPER").click()
    page.get_by_role("button", name="Drop </script>").click()
    expect(page.get_by_role("button", name="Undo for </script>")).to_be_visible()
    page.get_by_role("button", name="Drop =HYPER").click()
    expect(picks(page)).to_contain_text(["onfocus"])
    page.get_by_role("button", name="Undo for </script>").click()
    expect(picks(page)).to_contain_text(["onerror"])


def test_the_curve_of_sizes_and_a_comparison_of_two_saved_answers(fans, page):
    def save(name):
        page.get_by_label("A name for this answer").fill(name)
        page.get_by_role("button", name="Save").click()
        expect(page.locator("#saved")).to_contain_text(f"Saved as {name}")

    paste_and_find(page, 2)
    save("<i>two/2")
    page.get_by_role("button", name="Try other numbers").click()
    expect(page.locator(".curve circle")).to_have_count(4)
    page.get_by_role("button", name="4", exact=True).click()
    expect(picks(page)).to_have_count(4)
    save("four")
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(page.locator("#changes")).to_contain_text("They share 2 people. Against <i>two/2, four reaches")
    expect(page.locator("mark")).to_have_count(2)
    page.get_by_role("link", name="Open its page").first.click()
    expect(page.locator(".members tbody tr")).to_have_count(2)


def test_each_way_to_name_a_group_says_at_once_how_many_matched(fans, page):
    matched = page.locator("#target-match")
    page.get_by_label("The group's ids").fill("c1, C2, zed")
    expect(matched).to_contain_text("2 people matched. 1 did not")
    page.get_by_label("By keyword").check()
    page.get_by_role("checkbox", name="</script>").check()
    expect(matched).to_contain_text("5 people matched")
    page.get_by_label("Everyone", exact=True).check()
    expect(matched).to_contain_text("17 people matched")
    page.get_by_label("Around a person").check()
    page.get_by_label("A name or an id").fill("ev")
    page.get_by_role("radio", name="Eve fan4").check()
    expect(matched).to_contain_text("3 people matched")
    page.get_by_label("Protect a group").check()
    page.get_by_role("button", name="Find people").click()
    expect(page.locator("#answer h2")).to_have_text("To protect 3 users around Eve")
    expect(page.locator(".risks")).to_be_visible()


def test_an_error_names_the_forms_own_fields_and_leaves_the_answer(fans, page):
    paste_and_find(page, 2)
    page.get_by_label("Only from a shortlist").check()
    page.get_by_role("button", name="Find people").click()
    expect(page.get_by_role("alert")).to_have_text("“Only from a shortlist” needs a list. Upload or paste one.")
    expect(picks(page)).to_have_count(2)


def test_a_search_shows_its_progress_and_can_be_stopped(hard, page):
    page.get_by_label("Have the most influence").check()
    page.get_by_label("The group's ids").fill(",".join(hard["target"]))
    page.get_by_role("spinbutton", name="At most").fill("25")
    page.get_by_text("More choices").click()
    page.get_by_label("Must they know").select_option("5")
    page.get_by_label("Seconds to search").fill("60")
    page.get_by_role("button", name="Find people").click()
    expect(page.locator("#working")).to_contain_text("Searching: best")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#answer")).to_contain_text("The search was stopped")
    assert picks(page).count() >= 5


@pytest.mark.parametrize("page", [390], indirect=True)
def test_without_a_graph_or_an_index_it_says_what_to_do(page, graph):
    expect(page.locator("main")).to_contain_text("rics demo")
    graph.import_from(nx.path_graph(3))
    page.reload()
    expect(page.locator("pre")).to_have_text("rics index --graph g")
