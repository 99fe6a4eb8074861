core_sources += files('analog.c')
