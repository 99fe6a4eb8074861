suites = ['fit', 'picture', 'timing', 'pipeline', 'pads', 'properties',
  'limits', 'stress', 'linking', 'clock']
shared = files('bench.c')
