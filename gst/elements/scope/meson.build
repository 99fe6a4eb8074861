element_sources += files('framerate.c', 'gstvideodacscope.c',
  'scopeproperties.c')
