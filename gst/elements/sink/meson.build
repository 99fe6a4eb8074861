element_sources += files('branches.c', 'childproperties.c', 'downstream.c',
  'gstvideodacsink.c', 'outputs.c', 'qos.c')
