"""Markdown as a page to print. Its maths is MathML, so it needs no TeX, script or other file."""

import re
from collections.abc import Callable
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

STYLE = Path(__file__).with_name("printable.css").read_text(encoding="utf-8")
_MATHS_AND_STOP = re.compile(r'<span class="math inline">(?:(?!</span>).)*</span>[.,;:?]')
_THOUSANDS = "<mrow><mo>&#x0002C;</mo></mrow>"
_FUNCTION = r"\\(?:arc)?(?:sin|cos|tan|ln|log|exp)h?(?![a-z])"


def markdown_reader(set_maths: Callable[[str, bool], str]) -> MarkdownIt:
    """Return a reader that passes each formula, and whether it is displayed, to `set_maths`."""

    def render(latex: str, options: dict[str, Any]) -> str:
        return set_maths(latex, options["display_mode"])

    reader = MarkdownIt("commonmark").enable("table")
    return reader.use(dollarmath_plugin, renderer=render, double_inline=True)


@lru_cache(maxsize=4096)  # a formula's symbols are the same for every student
def _mathml(latex: str, displayed: bool) -> str:
    # The converter lacks TeX's spaces around a function, and parts a number at its comma.
    spaced = re.sub(rf"({_FUNCTION})(?! *(?:[(\[^_]|\\left))", r"\1\\,", latex)
    spaced = re.sub(rf"(?<=[\w}}]) *({_FUNCTION})", r"\\,\1", spaced)
    mathml = convert(spaced, display="block" if displayed else "inline")
    mathml = mathml.replace(f"</mn>{_THOUSANDS}<mn>", ",")
    return re.sub(rf"<mn>([\d,]+)</mn>{_THOUSANDS}<msup><mn>", r"<msup><mn>\1,", mathml)


_READER = markdown_reader(_mathml)


def html_of(markdown: str, *, inline: bool = False) -> str:
    """Return the HTML of the book's own plain Markdown. Tags pass, so give it no user's text."""
    html = str(_READER.renderInline(markdown) if inline else _READER.render(markdown))
    return _MATHS_AND_STOP.sub(r'<span class="whole">\g<0></span>', html)


def page(title: str, *sheets: str) -> str:
    """Return a whole page, in which each piece of HTML starts a new sheet of paper."""
    body = "".join(f"<article>{sheet}</article>\n" for sheet in sheets)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{STYLE}</style></head>\n<body>{body}</body></html>\n"
    )
