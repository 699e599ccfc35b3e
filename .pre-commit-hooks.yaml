# This runs the `frontproof` on the path, since building it would take pre-commit many minutes.
- id: frontproof
  name: frontproof audit
  description: Fails if a formula of a manuscript has a slip.
  entry: scripts/audit-manuscripts
  language: script
  files: \.tex$
  require_serial: true
