import re

import pytest
from guide import write_guide
from places import ROOT


def guide_from(folder, text, **others):
    for name, page in {"field-guide": text, **others}.items():
        (folder / f"{name}.md").write_text(page, "utf-8")
    write_guide(folder, folder / "out")
    return {path.name: path.read_text("utf-8") for path in (folder / "out").iterdir()}


def test_a_link_within_the_guide_keeps_its_anchor(tmp_path):
    pages = guide_from(tmp_path, "[a](results.md#why-so)", results="# Why `so`?")
    assert (
        'href="results.html#why-so"' in pages["field-guide.html"] and 'id="why-so"' in pages["results.html"]
    )


def test_any_other_page_is_left_out_and_a_link_to_it_says_where_it_is(tmp_path):
    pages = guide_from(tmp_path, "See [the rules](model.md#a) or [model.md](model.md).", model="# Model")
    assert "model.html" not in pages
    said = "See the rules (model.md, with HSCP's source code) or model.md (with HSCP's source code)."
    assert said in pages["field-guide.html"]


def test_a_new_page_is_in_the_guide_unasked(tmp_path):
    assert "receipts.html" in guide_from(tmp_path, "", receipts="# Receipts")


def test_pictures_are_copied(tmp_path):
    (tmp_path / "flow.svg").write_text("<svg/>")
    assert guide_from(tmp_path, "![Flow](flow.svg)")["flow.svg"] == "<svg/>"


@pytest.mark.parametrize("text", ["[a](missing.md)", "![a](https://example.org/a.png)"])
def test_what_would_not_show_offline_stops_the_build(tmp_path, text):
    with pytest.raises(SystemExit, match="not in this checkout"):
        guide_from(tmp_path, text)


def test_every_link_in_the_real_guide_leads_somewhere(tmp_path):
    write_guide(ROOT / "docs", tmp_path)
    pages = {path.name: path.read_text("utf-8") for path in tmp_path.glob("*.html")}
    links = [
        (name, target or name, anchor)
        for name, page in pages.items()
        for target, anchor in re.findall(r'href="([^"#:]*)#?([^":]*)"', page)
    ]
    assert len(links) > 2 * len(pages)  # more than the menus
    assert {target for _, target, _ in links} == set(pages)
    assert not {"model.html", "building.html", "performance.html", "commands.html"} & set(pages)
    assert not [link for link in links if link[2] and f'id="{link[2]}"' not in pages[link[1]]]
