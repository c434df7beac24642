# Reviews pull requests with the command line alone, and uploads the findings to code scanning.
# Copy it to .github/workflows/proofmark.yml, and set the repository variable PROOFMARK_PACKAGE to
# where npm can install your copy from: a tarball's address, or a git address with a commit.
name: Proofmark

on: pull_request

permissions:
  actions: read
  contents: read
  security-events: write

jobs:
  review:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    env:
      BASE_SHA: ${{ github.event.pull_request.base.sha }}
      HEAD_SHA: ${{ github.event.pull_request.head.sha }}
      DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
      PROOFMARK_PACKAGE: ${{ vars.PROOFMARK_PACKAGE }}
    steps:
      # Before the checkout, so that no .npmrc of the change has a say.
      - name: Install Proofmark
        run: npm install --prefix "$RUNNER_TEMP/proofmark" "$PROOFMARK_PACKAGE"

      # Pin both actions to a commit that you have read.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false

      - name: Review
        run: |
          # The default branch's config, so that a change cannot set its own rules.
          git show "origin/$DEFAULT_BRANCH:.github/proofmark.yml" > "$RUNNER_TEMP/proofmark.yml" 2> /dev/null || true
          "$RUNNER_TEMP/proofmark/node_modules/.bin/proofmark" review --base "$BASE_SHA" --head "$HEAD_SHA" \
            --config "$RUNNER_TEMP/proofmark.yml" --format sarif > "$RUNNER_TEMP/proofmark.sarif"

      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() }}
        with:
          sarif_file: ${{ runner.temp }}/proofmark.sarif
          category: proofmark
          ref: refs/pull/${{ github.event.pull_request.number }}/head
          sha: ${{ github.event.pull_request.head.sha }}
