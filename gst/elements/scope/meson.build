element_sources += files('gstvideodacscope.c', 'scopeproperties.c')
