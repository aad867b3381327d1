# SPDX-License-Identifier: GPL-3.0-or-later
# `mkdocs build` writes the manual. It reads the Python sources as text, so it needs no build.
site_name: gr-fastpolar
site_description: Polar codes with a fast CRC-aided list decoder, for GNU Radio and NumPy
site_dir: build-docs/site
use_directory_urls: false # So that the pages also open straight from the disk.
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false # The theme would load it from another host. Pygments does the job instead.
  navigation_depth: 2
extra_css: [site.css]

hooks: [tools/site_links.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [tools/site_doctests.py]
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false
            separate_signature: true

markdown_extensions:
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences
  - toc:
      permalink: true

nav:
  - Start here:
      - Overview: index.md
      - introduction.md
      - install.md
      - troubleshooting.md
  - GNU Radio Companion:
      - A first link: grc/first-link.md
      - grc/from-gnuradio.md
  - Sensor networks:
      - sensors/first-node.md
      - sensors/base-station.md
      - sensors/recordings.md
      - sensors/gmsk-receiver.md
      - gmsk-format.md
  - PSK packets:
      - sensors/packets.md
      - sensors/numpy-modem.md
      - sensors/receiver.md
      - on-air-format.md
      - sensors/c-encoder.md
  - USRP:
      - usrp/loopback.md
      - usrp/virtual-radio.md
  - Research:
      - research/simulator.md
      - research/codes.md
      - research/dynamic-codes.md
      - research/soft-output.md
      - research/code-files.md
      - research/5g-nr.md
      - research/key-reconciliation.md
      - research/performance.md
      - research/paper.md
  - Reference:
      - blocks.md
      - Python: python.md
      - commands.md
      - C++: cpp.md
  - API:
      - fastpolar: api/fastpolar.md
      - fastpolar.gmsk: api/gmsk.md
      - fastpolar.modem: api/modem.md
      - fastpolar.simulation: api/simulation.md
      - gnuradio.fastpolar: api/gnuradio.md
      - C++ headers: cpp-api/index.html
  - Internals:
      - architecture.md
      - The kernels: source/lib/kernels/README.md
