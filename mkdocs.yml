site_name: mechkit
theme:
  name: material
  font: false  # nothing is fetched from elsewhere
nav:
  - index.md
  - Use:
      - markets.md
      - tender.md
      - mechanisms.md
      - inputs.md
      - running.md
      - outputs.md
  - Understand:
      - concepts.md
      - payments.md
      - myerson.md
      - paper.md
      - postman.md
  - Extend:
      - Tutorial: tutorial.md
      - stages.md
      - operators.md
      - audit.md
      - plugins.md
      - api.md
      - contributing.md
  - Measure:
      - research.md
      - findings.md
      - speed.md
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., plugins]
          options:
            docstring_style: null
            heading_level: 3
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            filters: ["!^_"]
