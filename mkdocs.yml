site_name: ixpgame
site_description: Optima, stable states and payments in the game of networks choosing Internet exchange points
strict: true
use_directory_urls: false  # so that the built site also opens from the disk
exclude_docs: |
  /outside_links.py
  __pycache__/
hooks: [docs/outside_links.py]

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # anchors as on GitHub

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [workflow/lib]
          options:
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - Start:
      - market.md
      - walk-through.md
      - notebook.md
      - own-family.md
      - model.md
      - paper.md
  - One game:
      - command-line.md
      - rules.md
      - what-if.md
      - policy.md
      - games.md
      - importers.md
      - export.md
      - api.md
  - Studies:
      - running.md
      - Configuration: repository/config/README.md
      - outputs.md
      - extending.md
      - cluster.md
  - Research:
      - findings.md
      - validation.md
      - tradeoff.md
      - frontier.md
      - open-questions.md
      - posted-prices.md
      - related-work.md
  - Inside:
      - algorithms.md
      - solvers.md
      - performance.md
      - Benchmarks: repository/benchmarks/README.md
      - development.md
      - upgrading.md
      - Overview and credits: repository/README.md
