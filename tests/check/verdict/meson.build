suites = ['board', 'clean', 'levels', 'timing']
shared = files('findings.c')
