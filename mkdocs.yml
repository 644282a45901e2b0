site_name: gr-chanlab
site_description: Real-time channel emulation and sounding for GNU Radio
site_dir: build/manual
use_directory_urls: false # so that the pages also open straight from the disk

theme:
  name: material
  font: false # the default ones are fetched from the internet
  features: [content.code.copy, navigation.footer, navigation.sections]
extra_css: [site.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_options:
              warn_missing_types: false
              returns_multiple_items: false
              returns_named_value: false
            extensions: [dataclasses, reference/key_defaults.py]
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as a repository's host makes.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - install.md
  - command-line.md
  - Tutorials:
      - tutorials/fade-a-signal.md
      - tutorials/sound-a-room.md
      - tutorials/test-a-modem.md
      - tutorials/build-a-flowgraph.md
  - Emulating:
      - scenarios.md
      - scenario-details.md
      - control.md
      - panel.md
      - interference.md
      - antennas.md
      - satellites.md
      - imported.md
      - modems.md
      - modem-programs.md
      - modem-details.md
      - networks.md
      - srsran.md
  - Measuring:
      - sounder.md
      - display.md
      - figures.md
      - paths.md
      - analysis.md
      - pictures.md
      - path-loss.md
      - campaigns.md
  - Radios and flowgraphs:
      - radios.md
      - companion.md
  - Reference:
      - reference/scenario.md
      - reference/network.md
      - reference/profiles.md
      - reference/commands.md
      - reference/python.md
      - reference/blocks.md
      - reference/warnings.md
      - recordings.md
      - formats.md
      - limits.md
      - glossary.md
  - About:
      - performance.md
      - validation.md
      - validation-receivers.md
      - upgrading.md
      - architecture.md
