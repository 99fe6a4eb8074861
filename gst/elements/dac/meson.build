element_sources += files('daccaps.c', 'gstvideodac.c')
