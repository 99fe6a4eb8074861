suites = ['fields', 'formats', 'levels', 'modeline', 'negotiation', 'pulses',
  'stream', 'sync']
if have_orc
  suites += 'kernels'
endif
shared = files('wave.c')
