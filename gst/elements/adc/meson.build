element_sources += files('adccaps.c', 'adcinput.c', 'adcmessage.c',
  'adcoutput.c', 'gstvideoadc.c')
