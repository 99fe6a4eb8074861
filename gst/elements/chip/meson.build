element_sources += files('chipcaps.c', 'chipinfo.c', 'chiptime.c',
  'gstvideodacchip.c')
