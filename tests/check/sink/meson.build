suites = ['fit', 'picture', 'timing', 'pipeline', 'pads', 'properties',
  'limits', 'stress']
shared = files('bench.c')
