site_name: mechkit
site_description: Mechanism design in Python, with monotonicity audits and exact critical-value payments
theme:
  name: material
  font: false  # nothing is fetched from elsewhere
nav:
  - Home: index.md
  - Tutorials:
      - first-auction.md
      - first-proof.md
      - worked-example.md
      - tutorial.md
  - Guides:
      - markets.md
      - double-auctions.md
      - lots.md
      - tender.md
      - passage.md
      - audit.md
      - proofs.md
      - not-monotone.md
      - greedy.md
      - clocks.md
      - regret.md
      - stages.md
      - operators.md
      - research.md
      - long-runs.md
      - contributing.md
  - Explanations:
      - concepts.md
      - payments.md
      - myerson.md
      - rivals.md
      - oracles.md
      - postman.md
      - findings.md
      - speed.md
  - Reference:
      - glossary.md
      - running.md
      - tables.md
      - inputs.md
      - outputs.md
      - routes.md
      - mechanisms.md
      - plugins.md
      - problem-types.md
      - paper.md
      - api.md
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
            docstring_style: google  # for the sections of examples
            heading_level: 3
            inherited_members: true
            preload_modules: [mechkit_compare, mechkit_incentives, mechkit_myerson, mechkit_networks, mechkit_simulate, mechkit_testing]
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            filters: ["!^_"]
