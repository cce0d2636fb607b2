- id: hilc-check
  name: hilc check
  description: Verify the stored certificates against their sources.
  entry: hilc check
  args: [.]
  language: python
  # A changed library or data file can make any certificate stale, so all are checked.
  pass_filenames: false
  always_run: true

- id: hilc-fmt
  name: hilc fmt
  description: Lay out Hilbert source files.
  entry: hilc fmt
  language: python
  files: \.hil$
