# The GitHub App that /setup registers. Editing this file does not change an App that exists.
name: Proofmark
description: A quiet code reviewer.
public: false

default_permissions:
  checks: write # the check run
  contents: read # fetching the change; with write, threads are resolved and `/review fix` can commit
  issues: write # commands, which arrive as issue comments; labels and claims
  merge_queues: read # merge groups
  metadata: read
  pull_requests: write # reviews and comments

default_events:
  - check_run
  - check_suite
  - issue_comment
  - issues
  - merge_group
  - pull_request
  - pull_request_review_comment
