core_sources += files('chips.c', 'figures.c', 'levels.c', 'power.c')
