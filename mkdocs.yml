site_name: ferryfit
site_description: Refit, audit and release the regressions that fast ferries are sized from
site_dir: build/site
# The pages can then be opened from a folder, without a web server.
use_directory_urls: false
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [pipeline]
          options:
            docstring_style: numpy
            docstring_options: { warn_missing_types: false }
            docstring_section_style: list
            show_root_heading: true
            extensions: [docs/tools/prose_returns.py]
            show_labels: false
            show_attribute_values: false
            show_source: false
            show_bases: false
            heading_level: 3
            members_order: source
            filters: ["!^_"]
hooks: [docs/tools/mkdocs_hook.py]

theme:
  name: material
  font: false
  palette: { primary: blue grey }
  features: [navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

# `mkdocs build --strict` fails on each of these warnings.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

not_in_nav: |
  /data_raw/README.md
  /data_clean/README.md
  /fits/README.md

nav:
  - Home: README.md
  - docs/tutorial.md
  - Guides:
      - docs/guides/add-ships.md
      - docs/guides/weight-reports-and-trials.md
      - docs/guides/tank-tests.md
      - docs/guides/correct-a-value.md
      - docs/guides/read-the-audit.md
      - docs/guides/make-a-release.md
      - docs/guides/use-a-release.md
      - docs/guides/design-a-ship.md
      - docs/guides/your-own-level.md
      - docs/guides/route.md
      - docs/guides/fit-any-table.md
      - docs/guides/python.md
      - docs/guides/workspaces.md
      - docs/guides/team.md
  - Methods:
      - docs/methods/regression.md
      - docs/methods/design.md
      - docs/methods/resistance.md
      - docs/methods/calibration.md
      - docs/methods/back-test.md
      - docs/methods/estimates.md
      - docs/methods/data-sources.md
  - Reference:
      - docs/glossary.md
      - docs/reference/commands.md
      - docs/reference/design-keys.md
      - docs/reference/reading-files.md
      - docs/reference/data-checks.md
      - docs/reference/data-dictionary.md
      - docs/reference/models.md
      - docs/reference/release-format.md
      - docs/reference/api.md
      - docs/reference/performance.md
      - docs/compatibility.md
  - Project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - docs/reference/architecture.md
