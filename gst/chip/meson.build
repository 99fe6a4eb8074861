core_sources += files('chips.c', 'levels.c', 'power.c')
