core_sources += files('chips.c', 'figures.c', 'levels.c', 'pinmodel.c',
  'power.c')
