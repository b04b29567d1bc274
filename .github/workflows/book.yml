name: Test and publish
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      # Ubuntu blocks the sandbox of the runner's Chromium, but not that of its Chrome.
      ECON_MODELS_CHROMIUM: ${{ matrix.os == 'ubuntu-latest' && 'google-chrome' || '' }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - run: python make.py lint
      - run: python make.py book
      - run: python make.py test
        env:
          ECON_MODELS_SITE: _build/html
      - run: python make.py test --all -m slow --dist load
      - if: matrix.os == 'ubuntu-latest'
        run: .venv/bin/python .ci/check_install.py
      - if: matrix.os == 'ubuntu-latest'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
