suites = ['element', 'framer', 'hacktv', 'messages', 'natural', 'rasters',
  'records', 'rough', 'roundtrip', 'shortcuts', 'wires']
shared = files('found.c', 'picture.c', 'source.c', 'wave.c')
