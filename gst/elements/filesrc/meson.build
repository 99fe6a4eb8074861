element_sources += files('filesrccaps.c', 'gstvideodacfilesrc.c')
