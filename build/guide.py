"""The pages that field staff need, as HTML that a browser opens with no network."""

import html
import re
import shutil
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

FIRST_PAGES = {"field-guide.md": "Field guide", "field-it.md": "Guide for IT"}
# Every other page is for field staff, so that a new one is in the guide unless it is listed here.
FOR_PROGRAMMERS = (
    "architecture",
    "building",
    "commands",
    "excel",
    "model",
    "performance",
    "published",
    "python",
)

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 "Segoe UI", system-ui, sans-serif; color: #1c2530; max-width: 52rem; margin: auto;
       padding: 1rem 1.25rem 3rem }}
h1, h2, h3 {{ color: #17456b; line-height: 1.25 }}
nav a {{ margin-right: 1.25rem }}
table {{ border-collapse: collapse; display: block; overflow-x: auto }}
th, td {{ border: 1px solid #c9d2db; padding: .3rem .6rem; text-align: left; vertical-align: top }}
th, pre, code {{ background: #eef2f6 }}
code {{ font: .9em Consolas, monospace; overflow-wrap: break-word }}
pre {{ padding: .75rem; overflow-x: auto }}
img {{ max-width: 100% }}
@media print {{
  nav {{ display: none }}
  body {{ font-size: 9pt; line-height: 1.25; padding: 0 }}
  h1, h2, h3, p, ul {{ margin: .45em 0 }}
  th, td {{ padding: .15em .4em }}
}}
</style>
<nav>{menu}</nav>
{body}
</html>
"""


def is_for_staff(page: Path) -> bool:
    return page.suffix == ".md" and page.stem not in FOR_PROGRAMMERS


def write_guide(docs: Path, folder: Path) -> None:
    """Stops the build at a link to a page or picture that does not exist."""
    folder.mkdir(parents=True, exist_ok=True)
    markdown = MarkdownIt("commonmark").enable("table")
    menu = " ".join(f'<a href="{_html_name(Path(name))}">{label}</a>' for name, label in FIRST_PAGES.items())
    for page in filter(is_for_staff, sorted(docs.resolve().iterdir())):
        tokens = markdown.parse(page.read_text("utf-8"))
        title = _name_headings(tokens) or page.stem
        for block in tokens:
            _relink(block.children or [], page, folder)
        body = markdown.renderer.render(tokens, markdown.options, {})
        text = _PAGE.format(title=html.escape(title), menu=menu, body=body)
        (folder / _html_name(page)).write_text(text, "utf-8")


def _html_name(page: Path) -> str:
    return page.with_suffix(".html").name


def _name_headings(tokens: list[Token]) -> str:
    """Gives headings the anchors that GitHub would, and returns the first one's text."""
    texts = []
    for token, inline in zip(tokens, tokens[1:], strict=False):
        if token.type == "heading_open":
            text = "".join(child.content for child in inline.children or ())
            anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            token.attrSet("id", f"{anchor}-{texts.count(text)}" if text in texts else anchor)
            texts.append(text)
    return texts[0] if texts else ""


def _relink(tokens: list[Token], page: Path, folder: Path) -> None:
    """Points links and pictures at their offline copies. A link to anything else becomes words."""
    for at, token in enumerate(tokens):
        attribute = {"link_open": "href", "image": "src"}.get(token.type)
        if not attribute:
            continue
        address = urlsplit(str(token.attrs[attribute]))
        if token.type == "link_open" and (address.scheme or not address.path):
            continue
        target = (page.parent / unquote(address.path)).resolve()
        if address.netloc or not target.exists():
            raise SystemExit(f"{page.name} refers to {address.geturl()}, which is not in this checkout.")
        if token.type == "image":
            shutil.copyfile(target, folder / target.name)
            token.attrSet("src", quote(target.name))
        elif target.parent == page.parent and is_for_staff(target):
            token.attrSet("href", quote(_html_name(target)) + f"#{address.fragment}" * bool(address.fragment))
        else:
            end = next(n for n in range(at, len(tokens)) if tokens[n].type == "link_close")
            is_named = any(target.name in words.content for words in tokens[at:end])
            where = f" ({'' if is_named else f'{target.name}, '}with HSCP's source code)"
            tokens[at], tokens[end] = Token("text", "", 0), Token("text", "", 0, content=where)
