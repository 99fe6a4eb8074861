element_sources += files('gstvideodacfilter.c', 'gstvideodacgenerator.c',
  'gstvideodacmonitor.c')
