suites = ['failures', 'range', 'text', 'tools']
if json_dep.found()
  suites += 'sigmf'
endif
shared = files('files.c')
