element_sources += files('adccaps.c', 'adcinput.c', 'adcmessage.c',
  'adcoutput.c', 'adcpicture.c', 'adcsettings.c', 'gstvideoadc.c')
