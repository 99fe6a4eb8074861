element_sources += files('branch.c', 'feeder.c', 'fitter.c',
  'gstvideodacsink.c', 'mirror.c', 'offer.c', 'outputs.c', 'picture.c',
  'wishes.c')
