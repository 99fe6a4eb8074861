element_sources += files('daccaps.c', 'dacinfo.c', 'dacinput.c',
  'gstvideodac.c')
