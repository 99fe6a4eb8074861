core_sources += files('changes.c', 'choice.c', 'clock.c', 'colours.c',
  'declarations.c', 'names.c', 'sampler.c', 'survey.c', 'timebase.c', 'vcd.c',
  'wiring.c')
