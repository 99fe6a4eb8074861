element_sources += files('branch.c', 'gstvideodacsink.c', 'mirror.c',
  'outputs.c')
