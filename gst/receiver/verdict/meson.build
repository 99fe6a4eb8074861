core_sources += files('compliance.c')
