core_sources += files('compliance.c', 'verdict.c')
