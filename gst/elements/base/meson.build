element_sources += files('defaultunits.c', 'gstvideodacfilter.c',
  'gstvideodacgenerator.c', 'gstvideodacmonitor.c')
