suites = ['board', 'clean', 'levels', 'porches', 'timing']
shared = files('findings.c')
