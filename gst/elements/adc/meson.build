element_sources += files('adccaps.c', 'adcmessage.c', 'adcpicture.c',
  'adcsettings.c', 'gstvideoadc.c')
