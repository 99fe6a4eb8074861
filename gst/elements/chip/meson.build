element_sources += files('byteseek.c', 'chipcaps.c', 'gstvideodacchip.c')
