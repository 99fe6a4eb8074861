suites = ['cadence', 'colour', 'element', 'geometry', 'modelines']
shared = files('../sink/bench.c')
