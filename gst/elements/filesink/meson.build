element_sources += files('gstvideodacfilesink.c')
