element_sources += files('gstvideodacscope.c', 'scopeoutput.c',
  'scopeproperties.c', 'scopetime.c')
