"""Sphinx's settings. Nothing here may make a page load from another host."""

from importlib.metadata import distribution

import orelab

project = html_title = "orelab"
release = orelab.__version__
language = "en"
extensions = ["myst_nb", "book.pages"]
include_patterns = [
    "index.md",
    "*/README.md",
    "**/README.md",
    "notebooks/*.ipynb",
    "casestudies/*/*.ipynb",
    "docs/*.md",
    "api/*.rst",
]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True  # As in Jupyter, $$ need not start a paragraph.
myst_heading_anchors = 4
default_role = "literal"  # Single backticks in a docstring are code, as in Markdown.
highlight_language = "none"
smartquotes = False  # A quoted value in a docstring must survive being pasted.

# This build of MathJax is one file that holds its own glyphs, so it also works from file://.
mathjax_path = "tex-svg-full.js"
mathjax3_config = {
    "tex": {"packages": {"[-]": ["noerrors", "noundefined", "physics"]}},  # Show mistakes.
    "options": {"enableMenu": False},  # Some of its items fetch more code.
}
_mathjax = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static")

add_module_names = False
python_maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static", f"{_mathjax}/mathjax/{mathjax_path}"]
html_css_files = ["book.css"]
html_copy_source = html_show_copyright = html_domain_indices = False
html_show_search_summary = False  # A page opened from file:// may not fetch the excerpts.
html_theme_options = {"top_of_page_buttons": list[str]()}
