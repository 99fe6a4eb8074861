element_sources += files('daccaps.c', 'dacinfo.c', 'dacinput.c',
  'dacstamps.c', 'gstvideodac.c')
