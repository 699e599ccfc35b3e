# A tag builds and tests the wheels, and attaches them to a draft release. It publishes nothing.
name: release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        # The Linux images have a glibc before 2.38, which scripts/build-wheel needs for the tag manylinux_2_17.
        os: [ubuntu-22.04, ubuntu-22.04-arm, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    env:
      MACOSX_DEPLOYMENT_TARGET: "11.0"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: make test-wheel
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.os }}
          path: dist/*.whl

  release:
    if: github.ref_type == 'tag'
    needs: wheel
    runs-on: ubuntu-22.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Pack the source of everything that the wheels link, as the LGPL asks
        run: |
          cargo vendor --locked >>.cargo/config.toml
          tar -czf "$RUNNER_TEMP/frontproof-full-source.tar.gz" --exclude ./.git .
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft dist/*.whl "$RUNNER_TEMP/frontproof-full-source.tar.gz"
        env:
          GH_TOKEN: ${{ github.token }}
