"""Sphinx settings. The source folder is the repository's root, so that docs/ and proofs/ form one manual."""

import doctest

from cfinite_algebra import __version__

project = "cfinite_algebra"
release = version = __version__
root_doc = "docs/index"
include_patterns = ["docs/*.md", "proofs/*.md"]

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",  # copies MathJax from its package, so the pages need no network
]
myst_enable_extensions = ["dollarmath"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"
napoleon_google_docstring = False
napoleon_use_param = napoleon_use_rtype = False
smartquotes_action = "D"  # dashes only: quoted option values must stay as one types them

doctest_default_flags = doctest.ELLIPSIS | doctest.DONT_ACCEPT_TRUE_FOR_1
doctest_global_setup = """
from sympy import *
from cfinite_algebra import *
j, k, m, n = symbols("j k m n", integer=True)
A, B, x = symbols("A B x")
"""

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_show_copyright = html_show_sourcelink = False
