core_sources += files('chips.c', 'figures.c', 'ladder.c', 'laddertext.c',
  'levels.c', 'limits.c', 'pinmodel.c', 'power.c')
