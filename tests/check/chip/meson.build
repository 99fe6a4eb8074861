suites = ['element', 'figures', 'ladder', 'limits', 'manual',
  'pins', 'stage', 'twins']
shared = files('lab.c')

# Prints the table in docs/analog.md.
run_target('analog-table',
  command: executable('chip-table', 'table.c', 'lab.c', 'measure.c',
    'datasheets.c', dependencies: support_dep),
  env: test_env, depends: plugin)
shared += files('datasheets.c', 'measure.c')
