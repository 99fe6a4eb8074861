element_sources += files('branch.c', 'childproperties.c',
  'gstvideodacsink.c', 'outputs.c')
