element_sources += files('feeder.c', 'fitter.c', 'offer.c', 'picture.c',
  'wishes.c')
