core_sources += files('error.c', 'memory.c', 'simd.c', 'workers.c')
