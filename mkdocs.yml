site_name: fugunc
site_description: Probabilistic uncertainty analysis of fugacity-based risk screening
use_directory_urls: false  # so that the built pages also open from a folder
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false  # the site fetches nothing from the network
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections

nav:
  - Home: index.md
  - Tutorial:
      - Your first refinement: tutorial.md
      - The browser app: explore.md
  - How-to:
      - Scenario files and commands: scenarios.md
      - Choosing distributions: distributions.md
      - How a table is read: tables.md
      - Exposure over time: series.md
      - Doubts: doubts.md
      - Refining the exposure: exposure.md
      - Sprays, granules and treated seed: foliar.md
      - The aquatic food web: food-web.md
      - Calibration to field measurements: calibration.md
      - Defending the assessment: defending.md
      - Working in Python: python.md
  - Explanation:
      - Reading the results: results.md
      - Spreads from evidence: evidence.md
      - Models: models.md
      - Methods: methods.md
  - Reference:
      - Glossary: glossary.md
      - Scenario reference: reference.md
      - API reference: api.md
  - Development:
      - Architecture: development/architecture.md
      - Benchmarks: development/benchmarks.md

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 2
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
