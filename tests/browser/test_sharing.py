"""Copy link, its QR code, and what the recipient gets. Also presenting, and definitions."""

import numpy as np
import zxingcpp

from support.dashboard import price_file
from support.screens import SCREENS, hidden_parts

CLIPBOARD = ["clipboard-read", "clipboard-write"]


def copied_link(dash):
    dash.page.click("#copy-link")
    dash.expect("#share h2").to_have_text("Link copied")
    dash.expect("#share").to_be_visible()
    return dash.page.evaluate("navigator.clipboard.readText()")


def scanned(dash):
    """The QR code as the page draws it, read by another library than the one that made it."""
    size = 400
    pixels = dash.page.evaluate(
        """async (size) => {
          const image = document.getElementById("share-code");
          const canvas = new OffscreenCanvas(size, size).getContext("2d");
          await image.decode();
          canvas.drawImage(image, 0, 0, size, size);
          return [...canvas.getImageData(0, 0, size, size).data.filter((_, place) => place % 4 === 0)];
        }""",
        size,
    )
    return zxingcpp.read_barcode(np.array(pixels, np.uint8).reshape(size, size)).text


def test_the_code_holds_a_link_that_brings_back_the_fit(visit):
    dash = visit("?sample=nasdaq&from=2010", permissions=CLIPBOARD)
    dash.fit(bootstrap=20, seed=3, fixed_rho_xy=-0.9, acf_last=120)
    dash.expect("#fit-method").to_contain_text("ootstrap")
    link = copied_link(dash)
    assert hidden_parts(dash, ["#share-code"]) == []
    assert scanned(dash) == link
    dash.expect("#share").to_contain_text("works on this machine only")
    dash.expect("#share").to_contain_text("--host 0.0.0.0")

    other = visit(link.removeprefix(dash.url))
    other.expect("#fit-status").to_contain_text("Done")
    other.expect("#fit-table").to_have_text(dash.page.text_content("#fit-table"))
    other.expect("#fit-findings").to_have_text(dash.page.text_content("#fit-findings"))
    other.page.wait_for_url(link)
    other.page.reload()
    other.loaded().expect("#fit-method").to_contain_text("ootstrap")
    other.expect("#fit-status").to_be_empty()


def test_a_link_made_on_an_upload_tells_its_recipient(visit):
    dash = visit(permissions=CLIPBOARD)
    dash.upload(price_file())
    dash.expect("#data-line").to_contain_text("1,500")
    link = copied_link(dash)
    dash.expect("#share").to_contain_text("Your own series and its fits stay here")
    visit(link.removeprefix(dash.url)).expect("#notice").to_contain_text("did not come along")
    dash.page.reload()
    dash.loaded().expect("#data-line").to_contain_text("1,500")
    dash.expect("#notice-bar").to_be_hidden()


def test_a_clicker_turns_the_page_whatever_has_the_focus(visit):
    dash = visit("?lesson=leverage", permissions=CLIPBOARD)
    dash.page.click("#present")
    dash.page.press("#slider-rho_xy [role=slider]", "ArrowLeft")
    dash.expect("#value-rho_xy").to_have_value("-0.01")
    dash.page.keyboard.press("PageUp")
    dash.expect("#lesson h2").to_contain_text("Lesson 1")
    dash.expect("#data-name").to_contain_text("S&P 500")
    assert "present" not in copied_link(dash)
    dash.page.keyboard.press("Escape")
    dash.expect("#share").to_be_hidden()
    dash.expect(".toolbar").to_be_hidden()
    dash.page.keyboard.press("Escape")
    dash.expect(".toolbar").to_be_visible()


def test_a_definition_opens_by_tap_and_by_keyboard(visit):
    dash = visit(**SCREENS["phone"])
    term = dash.page.get_by_role("button", name="Kurtosis")
    term.tap()
    dash.expect("#definition").to_contain_text("A Gaussian has 3")
    assert hidden_parts(dash, ["#definition"]) == []
    dash.page.keyboard.press("Escape")
    dash.expect("#definition").to_be_hidden()
    term.press("Enter")
    dash.expect("#definition").to_be_visible()
    dash.page.keyboard.press("Tab")
    dash.expect("#definition").to_be_hidden()
