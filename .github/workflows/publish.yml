# docs/releasing.md has the steps to take before the first release.
name: publish

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

# Two releases must not overtake each other.
concurrency: publish

jobs:
  test:
    uses: ./.github/workflows/test.yml

  publish:
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # Both registries trust this workflow's identity, so there is no token.
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v7
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - uses: actions/setup-node@v7
        with:
          # Trusted publishing needs npm 11.5.1 or later, which this Node has.
          node-version: 24

      - name: The tag names the version
        run: |
          for manifest in deno.json package.json; do
            test "$GITHUB_REF_NAME" = "v$(node -p "require('./$manifest').version")"
          done

      - name: Ask npm which versions it has
        id: npm
        run: |
          if ! versions=$(npm view @ttykit/termios versions --json); then
            echo "::error::npm does not have the package, so it cannot trust this workflow. See docs/releasing.md."
            exit 1
          fi
          if grep -qF "\"${GITHUB_REF_NAME#v}\"" <<<"$versions"; then
            echo "has-version=true" >>"$GITHUB_OUTPUT"
          fi

      - run: deno task build:jsr
      - run: deno task build:npm
      - name: Each README says how to install from its registry
        run: bash scripts/check_readmes.sh dist/jsr/README.md npm/release/README.md
      - name: Name this repository, as npm's provenance requires
        working-directory: npm/release
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"

      - name: Try publishing to npm
        if: steps.npm.outputs.has-version != 'true'
        working-directory: npm/release
        run: npm publish --access public --dry-run
      - name: Try publishing to JSR
        working-directory: dist/jsr
        run: deno publish --dry-run

      # A version on JSR can never be removed, so JSR goes last.
      - name: Publish to npm
        if: steps.npm.outputs.has-version != 'true'
        working-directory: npm/release
        run: npm publish --access public
      # This skips a version that JSR has already.
      - name: Publish to JSR
        working-directory: dist/jsr
        run: deno publish
