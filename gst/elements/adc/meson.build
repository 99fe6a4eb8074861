element_sources += files('adccaps.c', 'gstvideoadc.c')
