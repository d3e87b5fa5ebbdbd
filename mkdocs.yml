site_name: cecx
site_description: Reproduce experiments in clustering, and find and measure closed curves
strict: true

theme:
  name: material
  font: false  # The site loads nothing from the network.
  icon: {logo: material/vector-ellipse}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey, accent: deep orange}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey, accent: deep orange}
extra_css: [theme/manual.css]
extra:
  generator: false
  polyfills: [theme/iframe-worker.js]

hooks:
  - scripts/manual/config_keys.py
  - scripts/manual/outside_pages.py
  - scripts/manual/equations.py

plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 2
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - admonition
  - attr_list
  - mkdocs-click
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.snippets: {base_path: docs, check_paths: true}
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
exclude_docs: __pycache__/
not_in_nav: |
  /results/
  /configs/
  /citation.md
  /licence.md

nav:
  - Home: index.md
  - Guides:
      - Reproduce a table: tutorials/experiment.md
      - Compare my method: tutorials/compare.md
      - Measure objects in images: images.md
      - Measure holes and rings: holes-and-rings.md
      - Stems from a scan: stems.md
      - Loops in points: finding.md
  - Your data:
      - A first tour: tutorials/curves.md
      - Which method?: choosing.md
      - Gallery: gallery.md
      - Shape and intensity: measurements.md
      - Image files: image-files.md
      - Tables and point clouds: your-data.md
      - Using Python: api.md
      - Moving from R: from-r.md
  - Experiments:
      - Configs: configs.md
      - Running: running.md
      - Comparing methods: comparing.md
      - The papers' tables: sources.md
      - Differences from the papers: differences.md
      - Verdicts: verdicts.md
  - Methods:
      - Closed curves (MCEC): curves.md
      - Gaussians (CEC): gaussians.md
      - Bent Gaussians (afCEC): bent-gaussians.md
      - Gaussian mixtures (EM): em.md
      - Boxes (UCEC): boxes.md
      - Medoids: medoids.md
      - Streams: streams.md
      - Recursive mixture: recursive.md
      - The image network: image-network.md
  - Reference:
      - Commands: commands.md
      - Every option: reference/command-line.md
      - Config keys: reference/config-keys.md
      - Estimators: reference/estimators.md
      - Families: reference/families.md
      - Files, images and results: reference/functions.md
      - Rivals: reference/baselines.md
      - Performance: performance.md
      - Limits: limits.md
      - Stored formats: formats.md
  - Project:
      - Changelog: changelog.md
      - Contributing: contributing.md
      - Architecture: architecture.md
      - Adding a family: new-family.md
