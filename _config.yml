# Paths are those of the folder that `econ-models build` lays out: book/ at its root, and the
# executed notebooks under notebooks/.
title: Forecasts on Trial
author: The econ-models developers
copyright: "2026"
execute:
  execute_notebooks: "off" # papermill has run them
parse:
  myst_enable_extensions: [colon_fence, dollarmath, attrs_block]
html:
  extra_footer: Text under CC BY 4.0; code under the MIT licence.
sphinx:
  recursive_update: true
  extra_extensions: [sphinx.ext.autodoc, sphinx.ext.napoleon]
  local_extensions: {offline: _ext, reference: _ext}
  config:
    add_module_names: false
    autodoc_default_options: {members: true}
    autodoc_inherit_docstrings: false
    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: literal
    napoleon_custom_sections: [[Attributes, params_style]]
    toc_object_entries_show_parents: hide
    html_use_index: false
    html_static_path: [_static]
    html_show_search_summary: false # summaries are fetched, which a browser forbids from disk
    mathjax_path: mathjax/tex-chtml-full.js
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_render_markdown_format: myst # maths in computed prose
    html_theme_options:
      navbar_persistent: [] # else the menu button is dead on phones
