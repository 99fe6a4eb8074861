core_sources += files('error.c', 'memory.c', 'workers.c')
